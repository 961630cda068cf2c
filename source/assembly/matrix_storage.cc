#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/dofs/stamp.h>

#include <limits>

namespace ncfe::internal
{
  namespace
  {
    /**
     * Sets the two searches. @p range_of gives where a row begins and ends in
     * @p stored, and @p convert a column as it is stored.
     */
    template <typename Column, typename RangeOf, typename Convert>
    void
    provide_searches(const Column *const stored,
                     const RangeOf      &range_of,
                     const Convert      &convert,
                     MatrixStorage      &storage)
    {
      using DoF       = types::global_dof_index;
      const auto find = [=](const DoF row, const DoF column) {
        const auto [begin, end] = range_of(row);
        const Column *const place =
          std::find(stored + begin, stored + end, Column(convert(column)));
        return place == stored + end ? MatrixStorage::absent :
                                       std::uint32_t(place - stored);
      };
      storage.find = find;

      // Comparing each entry of a row with four columns at once takes no branch
      // that could be mispredicted.
      storage.locate = [=](const DoF *const     rows,
                           const DoF *const     columns,
                           const unsigned int   n,
                           std::uint32_t *const positions) {
        using Four [[gnu::vector_size(4 * sizeof(Column))]] = Column;
        for (unsigned int first = 0; first < n; first += 4)
          {
            const auto column = [&](const unsigned int j) {
              return Column(convert(columns[std::min(first + j, n - 1)]));
            };
            const Four wanted = {column(0), column(1), column(2), column(3)};
            for (unsigned int i = 0; i < n; ++i)
              if (rows[i] != numbers::invalid_dof_index)
                {
                  const auto [begin, end] = range_of(rows[i]);
                  Four place = Four{} + Column(begin), found = ~Four{};
#pragma GCC unroll 1
                  for (auto k = begin; k < end; ++k, place += 1)
                    found &= place | Four(wanted != stored[k]);
                  for (unsigned int j = 0; j < 4; ++j)
                    if (first + j < n)
                      positions[i * n + first + j] = found[j];
                }
          }
      };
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
    provide_searches(
      stored,
      [=](const types::global_dof_index row) {
        return std::pair(row_starts[row], row_starts[row + 1]);
      },
      [](const types::global_dof_index column) { return column; },
      storage);
    return storage;
  }



#ifdef NCFE_WITH_EPETRA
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

    using Index      = TrilinosWrappers::types::int_type;
    storage.n_values = epetra.NumMyNonzeros();
    storage.fingerprint_of_pattern =
      [&epetra, row_starts, columns](const auto *chosen) {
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
    provide_searches(
      columns,
      [&epetra, row_starts](const types::global_dof_index row) {
        const int local_row = epetra.LRID(static_cast<Index>(row));
        return std::pair(row_starts[local_row], row_starts[local_row + 1]);
      },
      [&epetra](const types::global_dof_index column) {
        return epetra.LCID(static_cast<Index>(column));
      },
      storage);
    return storage;
  }
#endif
} // namespace ncfe::internal
