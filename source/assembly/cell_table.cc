#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>

#include "cell_table.h"

namespace ncfe::internal
{
  template <int dim>
  CellTable<dim>::CellTable(const DoFHandler<dim>           &dof_handler,
                            const AffineConstraints<double> &constraints)
    : dof_handler(dof_handler)
    , constraints(constraints)
    , n_dofs(dof_handler.get_fe().n_dofs_per_cell())
    , constrained(constrained_dofs())
    , mesh_listener(dof_handler.get_triangulation().signals.any_change.connect(
        [this]() { mesh_has_changed = true; }))
  {
    const IndexSet &owned_set = dof_handler.locally_owned_dofs();
    owned                     = indices_in(owned_set);
    const bool is_range       = owned_set.is_contiguous();
    const auto to_local       = [&](const types::global_dof_index dof) {
      // Both give an index beyond the owned ones for any other DoF.
      return is_range && !owned.empty() ? dof - owned.front() :
                                                owned_set.index_within_set(dof);
    };

    enum class State : std::uint8_t
    {
      free,
      fixed,
      tied
    };
    std::vector<State> states(owned.size());
    for (const auto &[dof, is_fixed] : constrained)
      if (to_local(dof) < owned.size())
        states[to_local(dof)] =
          is_fixed && n_dofs < 32 ? State::fixed : State::tied;

    const EdgeReversal reversal(*functionals_of(dof_handler.get_fe()));
    cells.reserve(dof_handler.get_triangulation().n_active_cells());
    dofs.reserve(cells.capacity() * n_dofs);
    AssemblyTarget::DoFs global(n_dofs);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          Cell entry{cell->level(), cell->index(), 0, {}};
          for (unsigned int v = 0; v < n_vertices; ++v)
            entry.vertices[v] = cell->vertex_index(v);
          cells.push_back(entry);
          if (reversal.matters())
            is_reversed.push_back(reversed_edges(cell) != 0);

          cell->get_dof_indices(global);
          std::uint32_t &fixed = cells.back().fixed;
          for (unsigned int i = 0; i < n_dofs; ++i)
            {
              const auto  local = to_local(global[i]);
              const State state =
                local < owned.size() ? states[local] : State::tied;
              if (state != State::free)
                fixed |= state == State::fixed ? 1u << i : is_indirect;
              dofs.push_back(local);
            }
        }
  }



  template <int dim>
  typename CellTable<dim>::Constrained
  CellTable<dim>::constrained_dofs() const
  {
    Constrained indices;
    for (const auto &line : constraints.get_lines())
      indices.emplace_back(line.index, line.entries.empty());
    return indices;
  }



  template <int dim>
  void
  CellTable<dim>::get_global_dofs(const std::size_t     cell,
                                  AssemblyTarget::DoFs &global) const
  {
    for (unsigned int i = 0; i < n_dofs; ++i)
      global[i] = owned[local_dofs(cell)[i]];
  }



  template <int dim>
  bool
  CellTable<dim>::is_current() const
  {
    return !mesh_has_changed && constrained == constrained_dofs();
  }



  template <int dim>
  void
  CellTable<dim>::locate(const MatrixStorage        &matrix,
                         const std::size_t           cell,
                         const AssemblyTarget::DoFs &global,
                         std::uint32_t              *position) const
  {
    if (fixed_dofs(cell) == 0)
      return matrix.locate(global, position);

    // The sparsity pattern may lack all that touches a fixed DoF but its
    // diagonal entry.
    const auto is_fixed = [&](const unsigned int i) {
      return (fixed_dofs(cell) >> i) & 1;
    };
    AssemblyTarget::DoFs free;
    for (unsigned int i = 0; i < n_dofs; ++i)
      if (!is_fixed(i))
        free.push_back(global[i]);
    std::vector<std::uint32_t> of_free(free.size() * free.size());
    matrix.locate(free, of_free.data());

    auto next = of_free.begin();
    for (unsigned int i = 0; i < n_dofs; ++i)
      {
        std::uint32_t diagonal = 0;
        matrix.locate({global[i]}, &diagonal);
        for (unsigned int j = 0; j < n_dofs; ++j)
          *position++ = is_fixed(i) || is_fixed(j) ? diagonal : *next++;
      }
  }



  template <int dim>
  void
  CellTable<dim>::locate_entries(const MatrixStorage &matrix)
  {
    const std::uint64_t pattern = matrix.fingerprint_of_pattern(
      telling_entries.empty() ? nullptr : &telling_entries);
    if (located_pattern == pattern)
      {
        if (telling_entries.empty())
          find_telling_entries(matrix);
        return;
      }

    const bool is_of_all = telling_entries.empty();
    telling_entries.clear();
    located_pattern.reset();
    const std::size_t n_entries = std::size_t(n_dofs) * n_dofs;
    positions.resize(size() * n_entries);
    AssemblyTarget::DoFs global(n_dofs);
    for (std::size_t cell = 0; cell < size(); ++cell)
      if (is_direct(cell))
        {
          get_global_dofs(cell, global);
          locate(matrix, cell, global, &positions[cell * n_entries]);
        }
    located_pattern =
      is_of_all ? pattern : matrix.fingerprint_of_pattern(nullptr);
  }



  template <int dim>
  void
  CellTable<dim>::find_telling_entries(const MatrixStorage &matrix)
  {
    std::vector<bool> is_needed(matrix.n_values);
    for (std::size_t cell = 0; cell < size(); ++cell)
      if (is_direct(cell))
        std::for_each_n(entries(cell), n_dofs * n_dofs, [&](const auto entry) {
          is_needed[entry] = true;
        });
    const std::size_t stride = (matrix.n_values / 4096) | 1;
    for (std::size_t entry = 0; entry < matrix.n_values; entry += stride)
      is_needed[entry] = false;
    for (std::size_t entry = 0; entry < matrix.n_values; ++entry)
      if (!is_needed[entry])
        telling_entries.push_back(entry);
    located_pattern = matrix.fingerprint_of_pattern(&telling_entries);
  }



  template <int dim>
  const ThreadPlan &
  CellTable<dim>::thread_plan()
  {
    if (!threads || !threads->is_current())
      threads.emplace(size()).defer_conflicts(
        owned.size(), [this](const std::size_t cell, const auto &work) {
          if (is_direct(cell))
            std::for_each_n(local_dofs(cell), n_dofs, work);
        });
    return threads.value();
  }



  template class CellTable<2>;
  template class CellTable<3>;
} // namespace ncfe::internal
