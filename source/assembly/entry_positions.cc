#include "entry_positions.h"

namespace ncfe::internal
{
  template <int dim>
  void
  EntryPositions<dim>::update(const AssemblyLayout<dim> &layout,
                              const Items<dim>          &items,
                              const Entries             &entries,
                              const MatrixStorage       &matrix)
  {
    decltype(structure) wanted;
    for (const auto &entry : entries)
      wanted.emplace_back(entry.i, entry.j);

    const auto fingerprint = [&]() {
      return matrix.fingerprint_of_pattern(
        telling_entries.empty() ? nullptr : &telling_entries);
    };
    if (wanted == structure && located_pattern &&
        located_pattern == fingerprint())
      {
        // Faces leave most of the matrix alone.
        if (telling_entries.empty() && positions.size() > matrix.n_values / 2)
          find_telling_entries(matrix);
        return;
      }

    telling_entries.clear();
    located_pattern.reset();
    structure = std::move(wanted);
    locate(layout, items, matrix);
    located_pattern = fingerprint();
  }



  template <int dim>
  void
  EntryPositions<dim>::locate(const AssemblyLayout<dim> &layout,
                              const Items<dim>          &items,
                              const MatrixStorage       &matrix)
  {
    const CellDoFs    &dofs    = *layout.dofs;
    const unsigned int n_owned = dofs.numbering.n_owned();
    const std::size_t  n       = structure.size();
    positions.assign(items.size() * n, MatrixStorage::absent);
    completeness.resize(items.size());

    ItemSlots<dim>                       slots_of(items, dofs);
    std::vector<types::global_dof_index> columns(n);
    for (std::size_t item = 0; item < items.size(); ++item)
      {
        const unsigned int *const slots = slots_of(item);
        std::uint32_t *const      found = positions.data() + item * n;
        for (std::size_t k = 0; k < n; ++k)
          columns[k] = dofs.is_free(slots[structure[k].second]) ?
                         layout.global_dofs[slots[structure[k].second]] :
                         numbers::invalid_dof_index;

        for (std::size_t begin = 0, end = 0; begin < n; begin = end)
          {
            const unsigned int i = structure[begin].first;
            while (end < n && structure[end].first == i)
              ++end;
            if (slots[i] < n_owned && slots_of.adds_row(item, i))
              matrix.locate(layout.global_dofs[slots[i]],
                            &columns[begin],
                            end - begin,
                            found + begin);
          }
        completeness[item] =
          std::count(found, found + n, MatrixStorage::absent) == 0;
      }
  }



  template <int dim>
  void
  EntryPositions<dim>::find_telling_entries(const MatrixStorage &matrix)
  {
    std::vector<bool> is_needed(matrix.n_values);
    for (const std::uint32_t position : positions)
      if (position != MatrixStorage::absent)
        is_needed[position] = true;
    const std::size_t stride = (matrix.n_values / 4096) | 1;
    for (std::size_t entry = 0; entry < matrix.n_values; entry += stride)
      is_needed[entry] = false;
    for (std::size_t entry = 0; entry < matrix.n_values; ++entry)
      if (!is_needed[entry])
        telling_entries.push_back(entry);
    located_pattern = matrix.fingerprint_of_pattern(&telling_entries);
  }



  template class EntryPositions<2>;
  template class EntryPositions<3>;
} // namespace ncfe::internal
