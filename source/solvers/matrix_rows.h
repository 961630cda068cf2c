#ifndef ncfe_solvers_matrix_rows_h
#define ncfe_solvers_matrix_rows_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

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
    AssertThrow(
      Utilities::MPI::min(int(matches), matrix.get_mpi_communicator()) == 1,
      ExcMessage("The rows of the matrix are not the locally owned DoFs. Pass "
                 "the DoFHandler that it was assembled with."));
  }
} // namespace ncfe::internal

#endif
