#include "scatter.h"

namespace ncfe::internal
{
  template <int dim>
  Scatter<dim>::Scatter(const Pass<dim>        &pass,
                        const Destination<dim> &destination)
    : form(pass.form)
    , items(pass.items)
    , to(destination)
    , dofs(*to.layout.dofs)
    , slots_of(items, dofs)
    , diagonal(items.n_sides() * dofs.dofs_per_cell)
  {
    for (unsigned int k = 0; k < form.matrix_entries.size(); ++k)
      {
        offsets.push_back(form.matrix_entries[k].row * chunk_size);
        if (k == 0 || form.matrix_entries[k].i != form.matrix_entries[k - 1].i)
          row_starts.push_back(k);
      }
  }



  template <int dim>
  [[gnu::always_inline]] inline void
  Scatter<dim>::add_at_positions(const std::size_t   item,
                                 const double *const lane) const
  {
    double *const              values    = to.matrix->storage.values;
    const std::uint32_t *const positions = to.positions->of(item);
    const unsigned int *const  from      = offsets.data();
    const unsigned int         n         = offsets.size();

    // The pattern of these accesses is too irregular for the hardware.
    const unsigned int lead = n <= 64 ? 24 : 2;
    if (item + 2 * lead < items.size())
      {
        const std::uint32_t *const later = positions + lead * n;
        __builtin_prefetch(later + lead * n);
        for (const unsigned int k : row_starts)
          __builtin_prefetch(values + later[k], 1);
      }

#pragma GCC unroll 4
    for (unsigned int k = 0; k < n; ++k)
      values[positions[k]] += lane[from[k]];
  }



  template <int dim>
  void
  Scatter<dim>::add_entry(const unsigned int row,
                          const unsigned int column,
                          const double       value)
  {
    const Pending        entry{to.layout.global_dofs[row],
                        to.layout.global_dofs[column],
                        value};
    const MatrixStorage &storage = to.matrix->storage;
    if (!storage.values || row >= to.layout.owned_dofs.size())
      return pending.push_back(entry);

    std::uint32_t position = 0;
    storage.locate(entry.row, &entry.column, 1, &position);
    AssertThrow(position != MatrixStorage::absent,
                ExcMessage("The matrix has no entry (" +
                           std::to_string(entry.row) + ", " +
                           std::to_string(entry.column) +
                           "). Build its sparsity pattern from the current "
                           "DoFHandler and constraints, as "
                           "Assembler::make_sparsity_pattern() does."));
    storage.values[position] += value;
  }



  template <int dim>
  void
  Scatter<dim>::add_constrained_diagonal(const std::size_t   item,
                                         const double *const lane)
  {
    const unsigned int *const slots = slots_of(item);
    if (std::all_of(slots, slots + diagonal.size(), [this](const auto slot) {
          return dofs.is_free(slot);
        }))
      return;

    // Two sides may share a DoF.
    std::fill(diagonal.begin(), diagonal.end(), 0.);
    double largest = 0, mean = 0;
    for (const auto &[i, j, row] : form.matrix_entries)
      {
        largest = std::max(largest, std::abs(lane[row * chunk_size]));
        if (i == j || dofs.entry_of(slots[i]) == dofs.entry_of(slots[j]))
          diagonal[std::min(i, j)] += lane[row * chunk_size];
      }
    for (unsigned int i = dofs.dofs_per_cell; i < diagonal.size(); ++i)
      for (unsigned int j = 0; j < dofs.dofs_per_cell; ++j)
        if (dofs.entry_of(slots[i]) == dofs.entry_of(slots[j]))
          diagonal[j] += std::exchange(diagonal[i], 0.);
    for (const double entry : diagonal)
      mean += std::abs(entry) / diagonal.size();

    // Cells see to it that no constrained row is empty.
    const double substitute = items.faces ? 0 :
                              mean > 0    ? mean :
                              largest > 0 ? largest :
                                            1;
    for (unsigned int i = 0; i < diagonal.size(); ++i)
      if (const double value =
            diagonal[i] != 0 ? std::abs(diagonal[i]) : substitute;
          !dofs.is_free(slots[i]) && value != 0 && slots_of.adds_row(item, i))
        add_entry(dofs.entry_of(slots[i]), dofs.entry_of(slots[i]), value);
  }



  template <int dim>
  void
  Scatter<dim>::add_through_constraints(const std::size_t   item,
                                        const double *const lane)
  {
    const unsigned int *const  slots = slots_of(item);
    const std::uint32_t *const positions =
      to.positions ? to.positions->of(item) : nullptr;
    for (unsigned int k = 0; k < offsets.size(); ++k)
      {
        const double value = lane[offsets[k]];
        if (positions && positions[k] != MatrixStorage::absent)
          {
            to.matrix->storage.values[positions[k]] += value;
            continue;
          }
        const auto        &entry = form.matrix_entries[k];
        const unsigned int test = slots[entry.i], trial = slots[entry.j];
        if (value == 0 || !slots_of.adds_row(item, entry.i))
          continue;

        if (to.diagonal && dofs.entry_of(test) == dofs.entry_of(trial))
          to.diagonal[dofs.entry_of(test)] += value;
        if (!to.inhomogeneities.empty() && !dofs.is_free(trial))
          dofs.add(test,
                   -value * to.inhomogeneities[dofs.constraint_of(trial)],
                   to.vector);
        if (to.matrix)
          dofs.for_each_term(test, [&](const unsigned int row, const double a) {
            dofs.for_each_term(trial,
                               [&](const unsigned int column, const double b) {
                                 add_entry(row, column, a * b * value);
                               });
          });
      }
    if (to.matrix)
      add_constrained_diagonal(item, lane);
  }



  template <int dim>
  void
  Scatter<dim>::add(const Chunk    &chunk,
                    const LaneMask  lanes,
                    const ChunkRow *rows)
  {
    if (!offsets.empty())
      for_each_lane(lanes, [&](const unsigned int lane) {
        const std::size_t item = chunk.items[lane];
        if (to.positions && to.positions->is_complete(item))
          add_at_positions(item, rows->lane + lane);
        else
          add_through_constraints(item, rows->lane + lane);
      });

    if (!form.vector_entries.empty())
      for_each_lane(lanes, [&](const unsigned int lane) {
        const std::size_t         item  = chunk.items[lane];
        const unsigned int *const slots = slots_of(item);
        for (const auto &entry : form.vector_entries)
          if (slots_of.adds_row(item, entry.i))
            dofs.add(slots[entry.i], rows[entry.row].lane[lane], to.vector);
      });

    if (to.matrix && !to.positions)
      flush();
  }



  template <int dim>
  void
  Scatter<dim>::flush()
  {
    AssemblyTarget::DoFs columns;
    std::vector<double>  values;
    for (std::size_t k = 0; k < pending.size(); ++k)
      {
        columns.push_back(pending[k].column);
        values.push_back(pending[k].value);
        if (k + 1 < pending.size() && pending[k + 1].row == pending[k].row)
          continue;
        to.matrix->add_to_matrix(pending[k].row, columns, values);
        columns.clear();
        values.clear();
      }
    pending.clear();
  }



  template class Scatter<2>;
  template class Scatter<3>;
} // namespace ncfe::internal
