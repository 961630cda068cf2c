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
    , n_owned(dofs.numbering.n_owned())
    , slots_of(items, dofs)
    , corrections(pass.corrections)
    , diagonal(items.n_sides() * dofs.dofs_per_cell)
  {
    for (unsigned int k = 0, in_row = 0; k < form.matrix_entries.size(); ++k)
      {
        offsets.push_back(form.matrix_entries[k].row * chunk_size);
        if (k > 0 && form.matrix_entries[k].i != form.matrix_entries[k - 1].i)
          in_row = 0;
        if (in_row++ % 4 == 0)
          probes.push_back(k);
      }

    if (to.matrix && to.matrix->storage.values && !to.positions && !corrections)
      {
        finder.emplace(to.layout,
                       items,
                       form.matrix_entries,
                       to.matrix->storage);
        found.resize(offsets.size());
      }

    const FiniteElement<dim> &fe = pass.integration.fe;
    const unsigned int        n  = dofs.dofs_per_cell;
    for (const auto &entry : form.matrix_entries)
      {
        const unsigned int i = entry.i % n, j = entry.j % n;
        if (std::max(entry.i, entry.j) >= diagonal.size())
          continue;
        if (entry.i == entry.j ||
            (entry.i / n != entry.j / n &&
             fe.get_nonzero_components(i) == fe.get_nonzero_components(j)))
          near_diagonal.push_back(entry);
      }
  }



  template <int dim>
  void
  Scatter<dim>::prefetch(const unsigned int *const some_items,
                         const unsigned int        count) const
  {
    constexpr unsigned int per_line  = 64 / sizeof(std::uint32_t);
    const std::size_t      later     = some_items[0] + chunk_size;
    const bool             has_later = later + count <= items.size();
    if (to.positions)
      {
        double *const values = to.matrix->storage.values;
        for (unsigned int k = 0; k < count; ++k)
          if (const std::uint32_t *const positions =
                to.positions->of(some_items[k]);
              to.positions->is_complete(some_items[k]))
            {
#pragma GCC unroll 4
              for (const unsigned int probe : probes)
                __builtin_prefetch(values + positions[probe], 1, 2);
            }
        const std::size_t n_later = has_later ? count * offsets.size() : 0;
#pragma GCC unroll 1
        for (std::size_t k = 0; k < n_later; k += per_line)
          __builtin_prefetch(to.positions->of(later) + k, 0, 2);
      }
    if (form.vector_entries.empty() || items.faces || corrections || !has_later)
      return;
    for (unsigned int k = 0; k < count; ++k)
      {
        __builtin_prefetch(dofs.slots_of(later + k));
        __builtin_prefetch(to.vector +
                             dofs.entry_of(dofs.slots_of(
                               some_items[k])[form.vector_entries.back().i]),
                           1);
      }
  }



  template <int dim>
  template <unsigned int fixed_size>
  void
  Scatter<dim>::add_matrices(const Chunk          &chunk,
                             const LaneMask        lanes,
                             const ChunkRow *const rows)
  {
    const unsigned int *const from = offsets.data();
    const unsigned int        n = fixed_size > 0 ? fixed_size : offsets.size();
    for_each_lane(lanes, [&](const unsigned int lane) {
      const std::size_t   item    = chunk.items[lane];
      const double *const entries = rows->lane + lane;
      if (!to.positions || !to.positions->is_complete(item))
        return add_through_constraints(item, entries);

      double *const              values    = to.matrix->storage.values;
      const std::uint32_t *const positions = to.positions->of(item);
#pragma GCC unroll 18
      for (unsigned int k = 0; k < n; ++k)
        values[positions[k]] += entries[from[k]];
    });
  }



  template <int dim>
  void
  Scatter<dim>::add_vectors(const Chunk          &chunk,
                            const LaneMask        lanes,
                            const ChunkRow *const rows)
  {
    double *const vector = to.vector;
    for_each_lane(lanes, [&](const unsigned int lane) {
      const std::size_t         item     = chunk.items[lane];
      const unsigned int *const slots    = slots_of(item);
      const bool                adds_all = items.n_sides() == 1;
#pragma GCC unroll 1
      for (const auto &[i, j, row] : form.vector_entries)
        if (adds_all && __builtin_expect(slots[i] < n_owned, 1))
          vector[slots[i]] += rows[row].lane[lane];
        else if (slots_of.adds_row(item, i))
          add_to_vector(slots[i], rows[row].lane[lane]);
    });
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
    if (!storage.values || row >= n_owned)
      return pending.push_back(entry);

    const std::uint32_t position = storage.find(entry.row, entry.column);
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

    std::fill(diagonal.begin(), diagonal.end(), 0.);
    for (const auto &[i, j, row] : near_diagonal)
      if (i == j || (!dofs.is_free(slots[i]) &&
                     dofs.entry_of(slots[i]) == dofs.entry_of(slots[j])))
        diagonal[std::min(i, j)] += lane[row * chunk_size];
    for (unsigned int i = dofs.dofs_per_cell; i < diagonal.size(); ++i)
      for (unsigned int j = 0;
           !dofs.is_free(slots[i]) && j < dofs.dofs_per_cell;
           ++j)
        if (dofs.entry_of(slots[i]) == dofs.entry_of(slots[j]))
          diagonal[j] += std::exchange(diagonal[i], 0.);

    // Cells see to it that no constrained row is empty.
    const auto substitute = [&]() {
      double largest = 0, mean = 0;
      for (const double entry : diagonal)
        mean += std::abs(entry) / diagonal.size();
      for (const unsigned int offset : offsets)
        largest = std::max(largest, std::abs(lane[offset]));
      return mean > 0 ? mean : largest > 0 ? largest : 1;
    };
    for (unsigned int i = 0; i < diagonal.size(); ++i)
      if (!dofs.is_free(slots[i]) && slots_of.adds_row(item, i) &&
          (diagonal[i] != 0 || !items.faces))
        add_entry(dofs.entry_of(slots[i]),
                  dofs.entry_of(slots[i]),
                  diagonal[i] != 0 ? std::abs(diagonal[i]) : substitute());
  }



  template <int dim>
  void
  Scatter<dim>::add_between(const unsigned int test,
                            const unsigned int trial,
                            const double       value)
  {
    if (value == 0)
      return;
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



  template <int dim>
  void
  Scatter<dim>::add_through_neighbors(const std::size_t   item,
                                      const double *const lane)
  {
    auto terms = corrections->expand(item, form, dofs);
    for (const auto &[i, j, row] : form.vector_entries)
      for (const auto &[slot, weight] : terms[i])
        add_to_vector(slot, weight * lane[row * chunk_size]);
    if (offsets.empty())
      return;

    // Many terms share a slot, so they are summed before entries are sought.
    std::vector<unsigned int> slots;
    for (auto &of_dof : terms)
      for (auto &term : of_dof)
        {
          const auto place =
            std::find(slots.begin(), slots.end(), term.first) - slots.begin();
          if (std::size_t(place) == slots.size())
            slots.push_back(term.first);
          term.first = place;
        }
    const std::size_t   n = slots.size();
    std::vector<double> rows(terms.size() * n), square(n * n);
    for (const auto &[i, j, row] : form.matrix_entries)
      for (const auto &[place, weight] : terms[j])
        rows[i * n + place] += weight * lane[row * chunk_size];
    for (unsigned int i = 0; i < terms.size(); ++i)
      for (const auto &[place, weight] : terms[i])
        for (unsigned int k = 0; k < n; ++k)
          square[place * n + k] += weight * rows[i * n + k];
    for (std::size_t k = 0; k < square.size(); ++k)
      add_between(slots[k / n], slots[k % n], square[k]);
    if (to.matrix)
      add_constrained_diagonal(item, lane);
  }



  template <int dim>
  void
  Scatter<dim>::add_through_constraints(const std::size_t   item,
                                        const double *const lane)
  {
    const unsigned int *const slots = slots_of(item);
    if (finder)
      finder->find(item, found.data());
    const std::uint32_t *const positions = to.positions ?
                                             to.positions->of(item) :
                                           finder ? found.data() :
                                                    nullptr;
    for (unsigned int k = 0; k < offsets.size(); ++k)
      {
        const double value = lane[offsets[k]];
        if (positions && positions[k] != MatrixStorage::absent)
          {
            to.matrix->storage.values[positions[k]] += value;
            continue;
          }
        if (const auto &entry = form.matrix_entries[k];
            slots_of.adds_row(item, entry.i))
          add_between(slots[entry.i], slots[entry.j], value);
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
    if (corrections)
      for_each_lane(lanes, [&](const unsigned int lane) {
        add_through_neighbors(chunk.items[lane], rows->lane + lane);
      });
    else if (offsets.size() == 16)
      add_matrices<16>(chunk, lanes, rows);
    else if (offsets.size() == 36)
      add_matrices<36>(chunk, lanes, rows);
    else if (!offsets.empty())
      add_matrices<0>(chunk, lanes, rows);
    if (!form.vector_entries.empty() && !corrections)
      add_vectors(chunk, lanes, rows);
    if (to.matrix && !to.matrix->storage.values)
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
