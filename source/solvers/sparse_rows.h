#ifndef ncfe_source_solvers_sparse_rows_h
#define ncfe_source_solvers_sparse_rows_h

#include <deal.II/base/partitioner.h>

#include <Epetra_CrsMatrix.h>

#include <optional>
#include <unordered_map>

#include "../assembly/local_dofs.h"
#include "../base/large_array.h"

// Distributed sparse matrices for the algebraic levels. Unlike those of
// Trilinos, they are built without a search per entry.

namespace ncfe::internal
{
  /**
   * A rank's rows, with local numbers for the columns.
   */
  struct SparseRows
  {
    unsigned int
    size() const
    {
      return starts.size() - 1;
    }

    void
    reserve(const std::size_t n_rows, const std::size_t n_values)
    {
      starts.reserve(n_rows + 1);
      columns.reserve(n_values);
      values.reserve(n_values);
    }

    void
    add(const unsigned int column, const double value)
    {
      columns.push_back(column);
      values.push_back(value);
    }

    void
    end_row()
    {
      starts.push_back(columns.size());
    }

    void
    keep_first(const unsigned int n_rows)
    {
      starts.resize(n_rows + 1);
      columns.resize(starts.back());
      values.resize(starts.back());
    }

    /**
     * Calls @p work with each column and value.
     */
    template <typename Work>
    void
    for_each(const unsigned int row, const Work &work) const
    {
#pragma GCC unroll 1
      for (unsigned int k = starts[row], end = starts[row + 1]; k < end; ++k)
        work(columns[k], values[k]);
    }

    LargeArray<unsigned int> starts = {0}, columns;
    LargeArray<double>       values;
  };

  struct SparseEntry
  {
    unsigned int row, column;
    double       value;
  };

  /**
   * They may have any order, and repeat.
   */
  SparseRows
  sum_entries(const LargeArray<SparseEntry> &entries,
              const unsigned int             n_rows,
              const unsigned int             n_columns);

  SparseRows
  transpose(const SparseRows  &rows,
            const unsigned int n_rows,
            const unsigned int n_columns);



  /**
   * One sparse row, to which entries are added in any order.
   */
  class RowSum
  {
  public:
    explicit RowSum(const unsigned int n_columns)
      : sums(n_columns)
      , columns(n_columns + 1)
      , is_listed(n_columns)
    {}

    void
    add(const unsigned int column, const double value)
    {
      // A branch would often be mispredicted.
      sums[column] += value;
      columns[count] = column;
      count += 1 - std::exchange(is_listed[column], 1);
    }

    /**
     * Calls @p work with each column and its sum, and starts anew.
     */
    template <typename Work>
    void
    drain(const Work &work)
    {
#pragma GCC unroll 1
      for (std::size_t k = 0; k < count; ++k)
        {
          is_listed[columns[k]] = 0;
          work(columns[k], std::exchange(sums[columns[k]], 0.));
        }
      count = 0;
    }

    void
    append_to(SparseRows &rows)
    {
      drain([&](const auto column, const double v) { rows.add(column, v); });
      rows.end_row();
    }

  private:
    LargeArray<double>        sums;
    LargeArray<unsigned int>  columns;
    LargeArray<std::uint16_t> is_listed;
    std::size_t               count = 0;
  };



  /**
   * The unknowns of an algebraic level while it is built. Each rank owns a
   * range. The local numbers of others follow, as they are asked for.
   */
  class Unknowns
  {
  public:
    /**
     * All ranks must call this.
     */
    Unknowns(const unsigned int n_owned, const MPI_Comm &communicator);

    unsigned int
    local(const types::global_dof_index unknown);

    types::global_dof_index
    global(const unsigned int local) const
    {
      return local < n_owned ? first + local : ghosts[local - n_owned];
    }

    unsigned int
    n_local() const
    {
      return n_owned + ghosts.size();
    }

    types::global_dof_index
    n_global() const
    {
      return offsets.back();
    }

    /**
     * Its ghost entries are the present ones, in another order. All ranks must
     * call this.
     */
    std::shared_ptr<const Utilities::MPI::Partitioner>
    make_layout() const;

    unsigned int
    entry_in(const Utilities::MPI::Partitioner &layout,
             const unsigned int                 local) const
    {
      return local < n_owned ? local : layout.global_to_local(global(local));
    }

    /**
     * To rows whose columns are these unknowns, appends those of the ghost
     * entries of @p layout. All ranks must call this.
     */
    void
    append_ghost_rows(SparseRows                        &rows,
                      const Utilities::MPI::Partitioner &layout);

    /**
     * Adds the ghost rows of a square @p matrix to those of their owners. All
     * ranks must call this.
     */
    void
    send_ghost_rows(SparseRows &matrix);

    /**
     * Does that, and gives it and the @p prolongation the columns of the
     * resulting layout. All ranks must call this, last.
     */
    std::shared_ptr<const Utilities::MPI::Partitioner>
    finish(SparseRows &matrix, SparseRows &prolongation);

    unsigned int n_owned;

  private:
    /**
     * By rank. A row is its length, and then its global columns and values.
     */
    using Messages = std::map<unsigned int, std::vector<double>>;

    void
    pack(const SparseRows    &rows,
         const unsigned int   row,
         std::vector<double> &message) const;

    /**
     * Appends one row, and returns its end.
     */
    const double *
    unpack(const double *message, SparseRows &rows);



    MPI_Comm                                                  communicator;
    std::vector<types::global_dof_index>                      offsets, ghosts;
    types::global_dof_index                                   first;
    std::unordered_map<types::global_dof_index, unsigned int> ghost_numbers;
  };



  /**
   * Multiplies the diagonal by 1 + @p shift, and gives empty rows a one.
   */
  std::unique_ptr<Epetra_CrsMatrix>
  to_epetra(const SparseRows                  &matrix,
            const Utilities::MPI::Partitioner &layout,
            const double                       shift);
} // namespace ncfe::internal

#endif
