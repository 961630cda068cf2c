#include <deal.II/lac/trilinos_index_access.h>

#include <boost/serialization/vector.hpp>

#include <numeric>

#include "sparse_rows.h"

namespace ncfe::internal
{
  SparseRows
  sum_entries(const LargeArray<SparseEntry> &entries,
              const unsigned int             n_rows,
              const unsigned int             n_columns)
  {
    LargeArray<unsigned int> starts(n_rows + 2), order(entries.size());
    for (const SparseEntry &entry : entries)
      ++starts[entry.row + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (unsigned int k = 0; k < entries.size(); ++k)
      order[starts[entries[k].row + 1]++] = k;

    SparseRows rows;
    rows.reserve(n_rows, entries.size());
    RowSum sum(n_columns);
    for (unsigned int row = 0; row < n_rows; ++row)
      {
        for (unsigned int k = starts[row]; k < starts[row + 1]; ++k)
          sum.add(entries[order[k]].column, entries[order[k]].value);
        sum.append_to(rows);
      }
    return rows;
  }



  SparseRows
  transpose(const SparseRows  &rows,
            const unsigned int n_rows,
            const unsigned int n_columns)
  {
    SparseRows result;
    result.starts.resize(n_columns + 2);
    for (unsigned int k = 0; k < rows.starts[n_rows]; ++k)
      ++result.starts[rows.columns[k] + 2];
    std::partial_sum(result.starts.begin(),
                     result.starts.end(),
                     result.starts.begin());
    result.columns.resize(rows.starts[n_rows]);
    result.values.resize(rows.starts[n_rows]);
    for (unsigned int row = 0; row < n_rows; ++row)
      rows.for_each(row, [&](const unsigned int column, const double value) {
        const unsigned int place = result.starts[column + 1]++;
        result.columns[place]    = row;
        result.values[place]     = value;
      });
    result.starts.pop_back();
    return result;
  }



  Unknowns::Unknowns(const unsigned int n_owned, const MPI_Comm &communicator)
    : n_owned(n_owned)
    , communicator(communicator)
    , offsets(1)
  {
    for (const unsigned int size :
         Utilities::MPI::all_gather(communicator, n_owned))
      offsets.push_back(offsets.back() + size);
    first = offsets[Utilities::MPI::this_mpi_process(communicator)];
  }



  unsigned int
  Unknowns::local(const types::global_dof_index unknown)
  {
    if (unknown - first < n_owned)
      return unknown - first;
    const auto [place, is_new] = ghost_numbers.try_emplace(unknown, n_local());
    if (is_new)
      ghosts.push_back(unknown);
    return place->second;
  }



  void
  Unknowns::pack(const SparseRows    &rows,
                 const unsigned int   row,
                 std::vector<double> &message) const
  {
    message.push_back(rows.starts[row + 1] - rows.starts[row]);
    rows.for_each(row, [&](const unsigned int column, const double value) {
      message.insert(message.end(), {double(global(column)), value});
    });
  }



  const double *
  Unknowns::unpack(const double *message, SparseRows &rows)
  {
    for (auto left = static_cast<unsigned int>(*message++); left > 0;
         --left, message += 2)
      rows.add(local(static_cast<types::global_dof_index>(message[0])),
               message[1]);
    rows.end_row();
    return message;
  }



  void
  Unknowns::append_ghost_rows(SparseRows                        &rows,
                              const Utilities::MPI::Partitioner &layout)
  {
    if (layout.n_mpi_processes() == 1)
      return;

    Messages outgoing;
    auto     range = layout.import_indices().begin();
    for (const auto &[rank, count] : layout.import_targets())
      for (unsigned int n_packed = 0; n_packed < count; ++range)
        for (unsigned int row = range->first; row < range->second;
             ++row, ++n_packed)
          pack(rows, row, outgoing[rank]);

    // Ghost entries are sorted, and so are their owners.
    for (const auto &[rank, message] :
         Utilities::MPI::some_to_some(communicator, outgoing))
      for (const double *next = message.data();
           next != message.data() + message.size();)
        next = unpack(next, rows);
  }



  void
  Unknowns::send_ghost_rows(SparseRows &matrix)
  {
    if (offsets.size() == 2)
      return;

    Messages outgoing;
    for (unsigned int row = n_owned; row < matrix.size(); ++row)
      {
        const auto end =
          std::upper_bound(offsets.begin(), offsets.end(), global(row));
        std::vector<double> &message = outgoing[end - offsets.begin() - 1];
        message.push_back(global(row));
        pack(matrix, row, message);
      }

    // Each with its place among the received ones.
    std::multimap<unsigned int, unsigned int> targets;
    SparseRows                                received;
    for (const auto &[rank, message] :
         Utilities::MPI::some_to_some(communicator, outgoing))
      for (const double *next = message.data();
           next != message.data() + message.size();
           next = unpack(next + 1, received))
        targets.emplace(local(static_cast<types::global_dof_index>(*next)),
                        received.size());

    SparseRows sums;
    sums.reserve(n_owned, matrix.values.size() + received.values.size());
    RowSum     sum(n_local());
    const auto add = [&](const auto column, const double value) {
      sum.add(column, value);
    };
    auto target = targets.begin();
    for (unsigned int row = 0; row < n_owned; ++row)
      {
        matrix.for_each(row, add);
        for (; target != targets.end() && target->first == row; ++target)
          received.for_each(target->second, add);
        sum.append_to(sums);
      }
    matrix = std::move(sums);
  }



  std::shared_ptr<const Utilities::MPI::Partitioner>
  Unknowns::make_layout() const
  {
    IndexSet owned(n_global()), others(n_global());
    owned.add_range(first, first + n_owned);
    const std::set<types::global_dof_index> sorted(ghosts.begin(),
                                                   ghosts.end());
    others.add_indices(sorted.begin(), sorted.end());
    return std::make_shared<Utilities::MPI::Partitioner>(owned,
                                                         others,
                                                         communicator);
  }



  std::shared_ptr<const Utilities::MPI::Partitioner>
  Unknowns::finish(SparseRows &matrix, SparseRows &prolongation)
  {
    send_ghost_rows(matrix);
    auto layout = make_layout();
    if (!ghosts.empty())
      for (SparseRows *rows : {&matrix, &prolongation})
        for (unsigned int &column : rows->columns)
          column = entry_in(*layout, column);
    return layout;
  }



  std::unique_ptr<Epetra_CrsMatrix>
  to_epetra(const SparseRows                  &matrix,
            const Utilities::MPI::Partitioner &layout,
            const double                       shift)
  {
    using Index = TrilinosWrappers::types::int_type;
    std::vector<int> lengths(matrix.size() + 1);
    for (unsigned int row = 0; row < matrix.size(); ++row)
      lengths[row] = std::max(1u, matrix.starts[row + 1] - matrix.starts[row]);
    auto result = std::make_unique<Epetra_CrsMatrix>(
      Copy,
      layout.locally_owned_range().make_trilinos_map(
        layout.get_mpi_communicator()),
      lengths.data(),
      true);

    std::vector<Index>  columns;
    std::vector<double> values;
    for (unsigned int row = 0; row < matrix.size(); ++row)
      {
        const Index index = layout.local_to_global(row);
        columns.clear();
        values.clear();
        matrix.for_each(row, [&](const unsigned int column, const double v) {
          if (v == 0)
            return;
          columns.push_back(layout.local_to_global(column));
          values.push_back(column == row ? (1 + shift) * v : v);
        });
        if (columns.empty())
          {
            columns.push_back(index);
            values.push_back(1);
          }
        result->InsertGlobalValues(index,
                                   int(columns.size()),
                                   values.data(),
                                   columns.data());
      }
    result->FillComplete();
    return result;
  }
} // namespace ncfe::internal
