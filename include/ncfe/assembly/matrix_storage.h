#ifndef ncfe_assembly_matrix_storage_h
#define ncfe_assembly_matrix_storage_h

#include <ncfe/base/config.h>

#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace ncfe::internal
{
  /**
   * Direct access to the values that a sparse matrix keeps on this rank.
   */
  struct MatrixStorage
  {
    static constexpr std::uint32_t absent = -1;

    /// Null if the matrix offers no such access.
    double     *values   = nullptr;
    std::size_t n_values = 0;

    /// The rows that this rank owns, if known.
    std::optional<IndexSet> owned_rows;

    /**
     * Where an entry of an owned row is in #values, or #absent.
     */
    std::function<std::uint32_t(types::global_dof_index row,
                                types::global_dof_index column)>
      find;

    /**
     * Writes the same for all pairs of some DoFs, row by row. It skips the rows
     * that are `invalid_dof_index`.
     */
    std::function<void(const types::global_dof_index *rows,
                       const types::global_dof_index *columns,
                       unsigned int                   n_dofs,
                       std::uint32_t                 *positions)>
      locate;

    /**
     * Of the lengths of all rows, and of the columns of the given entries, or
     * with null of all.
     */
    std::function<std::uint64_t(const std::vector<std::uint32_t> *)>
      fingerprint_of_pattern;
  };

  template <typename MatrixType>
  MatrixStorage
  storage_of(MatrixType &)
  {
    return {};
  }

  MatrixStorage
  storage_of(SparseMatrix<double> &matrix);

#ifdef NCFE_WITH_EPETRA
  MatrixStorage
  storage_of(TrilinosWrappers::SparseMatrix &matrix);
#endif
} // namespace ncfe::internal

#endif
