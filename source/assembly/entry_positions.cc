#include "entry_positions.h"

namespace ncfe::internal
{
  template <int dim>
  PositionFinder<dim>::PositionFinder(const AssemblyLayout<dim> &layout,
                                      const Items<dim>          &items,
                                      const Entries             &entries,
                                      const MatrixStorage       &matrix)
    : layout(layout)
    , matrix(matrix)
    , slots_of(items, *layout.dofs)
    , rows(items.n_sides() * layout.dofs->dofs_per_cell)
    , columns(rows.size())
    , square(rows.size() * rows.size())
  {
    places.reserve(entries.size());
    for (const auto &entry : entries)
      places.push_back(entry.i * rows.size() + entry.j);
  }



  template <int dim>
  bool
  PositionFinder<dim>::find(const std::size_t item, std::uint32_t *positions)
  {
    const CellDoFs    &dofs    = *layout.dofs;
    const unsigned int n_owned = dofs.numbering.n_owned(), n = rows.size();
    const unsigned int *const slots        = slots_of(item);
    bool                      has_all_rows = true;
#pragma GCC unroll 1
    for (unsigned int i = 0; i < n; ++i)
      {
        columns[i] = layout.global_dofs[dofs.entry_of(slots[i])];
        rows[i]    = slots[i] < n_owned && slots_of.adds_row(item, i) ?
                       columns[i] :
                       numbers::invalid_dof_index;
        has_all_rows &= rows[i] != numbers::invalid_dof_index;
      }
    matrix.locate(rows.data(), columns.data(), n, square.data());
    for (unsigned int i = 0; !has_all_rows && i < n; ++i)
      if (rows[i] == numbers::invalid_dof_index)
        for (unsigned int j = 0; j < n; ++j)
          {
            square[i * n + j] = MatrixStorage::absent;
            if (!dofs.is_free(slots[i]))
              square[j * n + i] = MatrixStorage::absent;
          }

    bool is_complete = true;
    for (const unsigned int place : places)
      is_complete &= (*positions++ = square[place]) != MatrixStorage::absent;
    return is_complete;
  }



  template <int dim>
  bool
  EntryPositions<dim>::update(const AssemblyLayout<dim> &layout,
                              const Items<dim>          &items,
                              const Entries             &entries,
                              const MatrixStorage       &matrix)
  {
    decltype(structure) wanted;
    for (const auto &entry : entries)
      wanted.emplace_back(entry.i, entry.j);
    if (wanted == structure)
      return false;

    structure.clear();
    positions.resize(items.size() * wanted.size());
    completeness.resize(items.size());
    PositionFinder<dim> finder(layout, items, entries, matrix);
    for (std::size_t item = 0; item < items.size(); ++item)
      completeness[item] = finder.find(item, &positions[item * wanted.size()]);
    structure = std::move(wanted);
    return true;
  }



  template <int dim>
  void
  MatrixNotes<dim>::check(const MatrixStorage &matrix)
  {
    const bool          has_read_all = telling_entries.empty();
    const std::uint64_t present =
      matrix.fingerprint_of_pattern(has_read_all ? nullptr : &telling_entries);
    if (pattern != present)
      {
        *this = {};
        pattern =
          has_read_all ? present : matrix.fingerprint_of_pattern(nullptr);
      }
    else if (has_read_all)
      find_telling_entries(matrix);
  }



  template <int dim>
  const EntryPositions<dim> &
  MatrixNotes<dim>::positions(
    const AssemblyLayout<dim>                   &layout,
    const Domain                                 domain,
    const typename EntryPositions<dim>::Entries &entries,
    const MatrixStorage                         &matrix)
  {
    EntryPositions<dim> &noted = by_domain[domain];
    if (noted.update(layout, layout.items(domain), entries, matrix) &&
        !telling_entries.empty())
      {
        telling_entries.clear();
        pattern = matrix.fingerprint_of_pattern(nullptr);
      }
    return noted;
  }



  template <int dim>
  void
  MatrixNotes<dim>::find_telling_entries(const MatrixStorage &matrix)
  {
    std::size_t n_positions = 0;
    for (const auto &of_domain : by_domain)
      n_positions += of_domain.second.all().size();
    if (n_positions < matrix.n_values / 2)
      return;

    std::vector<bool> is_needed(matrix.n_values);
    for (const auto &of_domain : by_domain)
      for (const std::uint32_t position : of_domain.second.all())
        if (position != MatrixStorage::absent)
          is_needed[position] = true;
    const std::size_t stride = (matrix.n_values / 4096) | 1;
    for (std::size_t entry = 0; entry < matrix.n_values; entry += stride)
      is_needed[entry] = false;
    for (std::size_t entry = 0; entry < matrix.n_values; ++entry)
      if (!is_needed[entry])
        telling_entries.push_back(entry);
    pattern = matrix.fingerprint_of_pattern(&telling_entries);
  }



  template class PositionFinder<2>;
  template class PositionFinder<3>;
  template class EntryPositions<2>;
  template class EntryPositions<3>;
  template class MatrixNotes<2>;
  template class MatrixNotes<3>;
} // namespace ncfe::internal
