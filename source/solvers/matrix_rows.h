#ifndef ncfe_solvers_matrix_rows_h
#define ncfe_solvers_matrix_rows_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/base/collective.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

namespace ncfe::internal
{
  using TrilinosVector = TrilinosWrappers::MPI::Vector;

  template <int dim>
  void
  require_rows_of(const DoFHandler<dim>                &dof_handler,
                  const TrilinosWrappers::SparseMatrix &matrix)
  {
    const bool matches =
      matrix.m() == matrix.n() &&
      matrix.locally_owned_range_indices() == dof_handler.locally_owned_dofs();
    AssertThrow(on_all_ranks(matches, matrix.get_mpi_communicator()),
                ExcMessage(
                  "The rows of the matrix are not the locally owned DoFs. Pass "
                  "the DoFHandler that it was assembled with."));
  }

  /**
   * Calls @p work with each local column and value.
   */
  template <typename Work>
  void
  for_each_in_row(const Epetra_CrsMatrix &matrix,
                  const int               row,
                  const Work             &work)
  {
    int     length = 0, *columns = nullptr;
    double *values = nullptr;
    matrix.ExtractMyRowView(row, length, values, columns);
    for (int k = 0; k < length; ++k)
      work(columns[k], values[k]);
  }

  /**
   * Takes a number for each owned row of a square matrix, and returns that of
   * each local column. All ranks must call this.
   */
  inline std::vector<double>
  by_column(const Epetra_CrsMatrix &matrix, std::vector<double> by_row)
  {
    Epetra_Vector result(matrix.ColMap());
    result.Import(Epetra_Vector(View, matrix.DomainMap(), by_row.data()),
                  Epetra_Import(matrix.ColMap(), matrix.DomainMap()),
                  Insert);
    return {result.Values(), result.Values() + result.MyLength()};
  }
} // namespace ncfe::internal

#endif
