#include <ncfe/base/collective.h>

#include "averaged_map.h"

namespace ncfe::internal
{
  namespace
  {
    LocalDoFs
    numbering_of(std::vector<types::global_dof_index> needed,
                 const IndexSet                      &owned,
                 const MPI_Comm                      &communicator)
    {
      std::sort(needed.begin(), needed.end());
      IndexSet set(owned.size());
      set.add_indices(needed.begin(),
                      std::unique(needed.begin(), needed.end()));
      return {owned, set, communicator};
    }
  } // namespace



  AveragedMap::AveragedMap(Proposals       proposals,
                           const IndexSet &owned_rows,
                           const IndexSet &owned_columns,
                           const MPI_Comm &communicator)
    : has_row(owned_rows.n_elements())
    , is_zero(on_all_ranks(proposals.rows.empty(), communicator))
  {
    if (is_zero)
      return;

    std::vector<DoF> used_columns;
    used_columns.reserve(proposals.entries.size());
    for (const Entry &entry : proposals.entries)
      used_columns.push_back(entry.column);
    const LocalDoFs rows =
                      numbering_of(proposals.rows, owned_rows, communicator),
                    columns = numbering_of(std::move(used_columns),
                                           owned_columns,
                                           communicator);
    rows.reinit(work[0]);
    columns.reinit(work[1]);

    LocalDoFs::WorkVector &counts = work[0];
    for (const DoF row : proposals.rows)
      counts.local_element(rows(row)) += 1;
    counts.compress(VectorOperation::add);
    counts.update_ghost_values();
    for (unsigned int i = 0; i < has_row.size(); ++i)
      has_row[i] = counts.local_element(i) > 0;

    std::sort(proposals.entries.begin(),
              proposals.entries.end(),
              [](const Entry &a, const Entry &b) {
                return std::pair(a.row, a.column) < std::pair(b.row, b.column);
              });
    for (const Entry &entry : proposals.entries)
      {
        const std::array<unsigned int, 2> index = {
          {rows(entry.row), columns(entry.column)}};
        if (entries.empty() || entries.back().index != index)
          entries.push_back({index, 0.});
        entries.back().value += entry.value / counts.local_element(index[0]);
      }
    counts.zero_out_ghost_values();
  }



  void
  AveragedMap::vmult_add(std::vector<double>       &rows,
                         const std::vector<double> &columns) const
  {
    apply(0, rows, columns);
  }



  void
  AveragedMap::Tvmult_add(std::vector<double>       &columns,
                          const std::vector<double> &rows) const
  {
    apply(1, columns, rows);
  }



  void
  AveragedMap::apply(const unsigned int         to,
                     std::vector<double>       &result,
                     const std::vector<double> &source) const
  {
    if (is_zero)
      return;
    const unsigned int     from = 1 - to;
    LocalDoFs::WorkVector &in = work[from], &out = work[to];
    std::copy(source.begin(), source.end(), in.begin());
    std::copy(result.begin(), result.end(), out.begin());

    in.update_ghost_values();
    for (const LocalEntry &entry : entries)
      out.local_element(entry.index[to]) +=
        entry.value * in.local_element(entry.index[from]);
    in.zero_out_ghost_values();
    out.compress(VectorOperation::add);
    std::copy(out.begin(), out.end(), result.begin());
  }
} // namespace ncfe::internal
