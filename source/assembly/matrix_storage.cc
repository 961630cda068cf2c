#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/dofs/stamp.h>

#include <limits>

namespace ncfe::internal
{
  namespace
  {
    /**
     * MatrixStorage::locate in the row from @p begin to @p end of @p stored.
     * @p convert gives a column as it is stored.
     */
    template <typename Column, typename Convert>
    void
    locate_in_row(const Column *const                  stored,
                  const std::size_t                    begin,
                  const std::size_t                    end,
                  const Convert                       &convert,
                  const types::global_dof_index *const columns,
                  const std::size_t                    n_columns,
                  std::uint32_t *const                 positions)
    {
      // A small hash table replaces the search, except where columns collide.
      std::array<std::uint8_t, 256> guess = {};
      for (std::size_t k = begin; n_columns > 1 && k < end; ++k)
        guess[std::uint8_t(stored[k])] = k - begin;

      for (std::size_t j = 0; j < n_columns; ++j)
        {
          const Column column = convert(columns[j]);
          std::size_t  k      = begin + guess[std::uint8_t(column)];
          if (k >= end || stored[k] != column)
            k = std::find(stored + begin, stored + end, column) - stored;
          positions[j] = k < end ? k : MatrixStorage::absent;
        }
    }



    /**
     * An archive for SparsityPattern::save(), which is the one public way to
     * its arrays.
     */
    struct PatternArchive
    {
      template <typename Other>
      PatternArchive &
      operator&(const Other &)
      {
        return *this;
      }

      template <typename Entry>
      PatternArchive &
      operator&(const boost::serialization::array_wrapper<Entry> &array)
      {
        arrays.emplace_back(array.address(), array.count() * sizeof(Entry));
        return *this;
      }

      /// The starts of the rows and the columns, with their sizes in bytes.
      std::vector<std::pair<const void *, std::size_t>> arrays;
    };



    template <typename Column>
    std::uint64_t
    fingerprint_of_columns(const Column *const                     columns,
                           const std::size_t                       n_columns,
                           const std::vector<std::uint32_t> *const chosen,
                           const std::uint64_t                     seed)
    {
      if (!chosen)
        return fingerprint(columns, n_columns * sizeof(Column), seed);
      std::vector<Column> sample;
      sample.reserve(chosen->size());
      for (const std::uint32_t entry : *chosen)
        if (entry < n_columns)
          sample.push_back(columns[entry]);
      return fingerprint(sample.data(), sample.size() * sizeof(Column), seed);
    }
  } // namespace



  MatrixStorage
  storage_of(SparseMatrix<double> &matrix)
  {
    MatrixStorage storage;
    storage.owned_rows = complete_index_set(matrix.m());
    if (matrix.m() == 0 || matrix.m() != matrix.n() ||
        matrix.n_nonzero_elements() >=
          std::numeric_limits<std::uint32_t>::max())
      return storage;

    // A square matrix keeps each row's diagonal entry first.
    storage.values   = &matrix.diag_element(0);
    storage.n_values = matrix.n_nonzero_elements();

    using Saved = std::conditional_t<DEAL_II_VERSION_GTE(9, 5, 0),
                                     SparsityPattern,
                                     SparsityPatternBase>;
    PatternArchive archive;
    static_cast<const Saved &>(matrix.get_sparsity_pattern()).save(archive, 0);
    AssertThrow(archive.arrays.size() == 2, ExcInternalError());
    const auto *const row_starts =
      static_cast<const std::size_t *>(archive.arrays[0].first);
    const auto *const stored =
      static_cast<const SparsityPattern::size_type *>(archive.arrays[1].first);

    storage.fingerprint_of_pattern =
      [=, n_bytes = archive.arrays[0].second, n = storage.n_values](
        const auto *chosen) {
        return fingerprint_of_columns(stored,
                                      n,
                                      chosen,
                                      fingerprint(row_starts, n_bytes));
      };
    storage.locate = [=](const types::global_dof_index row,
                         const auto... rest) {
      locate_in_row(
        stored,
        row_starts[row],
        row_starts[row + 1],
        [](const types::global_dof_index column) { return column; },
        rest...);
    };
    return storage;
  }



#ifdef DEAL_II_WITH_TRILINOS
  MatrixStorage
  storage_of(TrilinosWrappers::SparseMatrix &matrix)
  {
    const Epetra_CrsMatrix &epetra = matrix.trilinos_matrix();
    MatrixStorage           storage;
    storage.owned_rows = IndexSet(epetra.RowMap());

    int *row_starts = nullptr, *columns = nullptr;
    if (!epetra.Filled() || !epetra.StorageOptimized() ||
        epetra.ExtractCrsDataPointers(row_starts, columns, storage.values) != 0)
      return storage;

    storage.n_values = epetra.NumMyNonzeros();
    storage.fingerprint_of_pattern =
      [&epetra, row_starts, columns](const auto *chosen) {
        using Index = TrilinosWrappers::types::int_type;
        return fingerprint_of_columns(
          columns,
          epetra.NumMyNonzeros(),
          chosen,
          fingerprint(row_starts,
                      sizeof(int) * (epetra.NumMyRows() + 1),
                      fingerprint(TrilinosWrappers::my_global_elements(
                                    epetra.ColMap()),
                                  sizeof(Index) * epetra.NumMyCols())));
      };
    storage.locate =
      [&epetra, row_starts, columns](const types::global_dof_index row,
                                     const auto... rest) {
        using Index         = TrilinosWrappers::types::int_type;
        const int local_row = epetra.LRID(static_cast<Index>(row));
        locate_in_row(
          columns,
          row_starts[local_row],
          row_starts[local_row + 1],
          [&](const types::global_dof_index column) {
            return epetra.LCID(static_cast<Index>(column));
          },
          rest...);
      };
    return storage;
  }
#endif
} // namespace ncfe::internal
