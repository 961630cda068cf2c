#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/dofs/stamp.h>

#include <limits>

namespace ncfe::internal
{
  namespace
  {
    using DoFs = std::vector<types::global_dof_index>;

    void
    require_entry(const bool                    exists,
                  const types::global_dof_index row,
                  const types::global_dof_index column)
    {
      AssertThrow(exists,
                  ExcMessage("The matrix has no entry (" + std::to_string(row) +
                             ", " + std::to_string(column) +
                             "). Build its sparsity pattern from the current "
                             "DoFHandler and constraints."));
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
        matrix.n_nonzero_elements() > std::numeric_limits<std::uint32_t>::max())
      return storage;

    // A square matrix keeps each row's diagonal entry first.
    storage.values                 = &matrix.diag_element(0);
    storage.n_values               = matrix.n_nonzero_elements();
    storage.fingerprint_of_pattern = [&matrix](const auto *chosen) {
      using Saved = std::conditional_t<DEAL_II_VERSION_GTE(9, 5, 0),
                                       SparsityPattern,
                                       SparsityPatternBase>;
      PatternArchive archive;
      static_cast<const Saved &>(matrix.get_sparsity_pattern())
        .save(archive, 0);
      AssertThrow(archive.arrays.size() == 2, ExcInternalError());
      return fingerprint_of_columns(
        static_cast<const SparsityPattern::size_type *>(
          archive.arrays[1].first),
        matrix.n_nonzero_elements(),
        chosen,
        fingerprint(archive.arrays[0].first, archive.arrays[0].second));
    };
    storage.locate =
      [&pattern = matrix.get_sparsity_pattern()](const DoFs    &dofs,
                                                 std::uint32_t *position) {
        // A small hash table replaces the search, except where columns collide.
        std::array<std::uint8_t, 256> guess = {};
        for (const auto row : dofs)
          {
            const auto         first  = pattern.begin(row)->global_index();
            const unsigned int length = pattern.row_length(row);
            for (unsigned int k = 0; k < length; ++k)
              guess[pattern.column_number(row, k) % guess.size()] = k;
            for (const auto column : dofs)
              {
                std::size_t k = guess[column % guess.size()];
                if (k >= length || pattern.column_number(row, k) != column)
                  {
                    k = pattern.row_position(row, column);
                    require_entry(k < length, row, column);
                  }
                *position++ = first + k;
              }
          }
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
    storage.locate = [&epetra, row_starts, columns](const DoFs    &dofs,
                                                    std::uint32_t *position) {
      using Index = TrilinosWrappers::types::int_type;
      for (const auto row : dofs)
        {
          const int  local_row = epetra.LRID(static_cast<Index>(row));
          const int *begin     = columns + row_starts[local_row];
          const int *end       = columns + row_starts[local_row + 1];
          for (const auto column : dofs)
            {
              const int *entry =
                std::find(begin, end, epetra.LCID(static_cast<Index>(column)));
              require_entry(entry != end, row, column);
              *position++ = entry - columns;
            }
        }
    };
    return storage;
  }
#endif
} // namespace ncfe::internal
