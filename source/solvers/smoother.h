#ifndef ncfe_solvers_smoother_h
#define ncfe_solvers_smoother_h

#include <ncfe/base/config.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace ncfe::internal
{
  /**
   * With DiagonalMatrix itself, PreconditionChebyshev needs a serial vector.
   */
  struct Scaling : DiagonalMatrix<TrilinosWrappers::MPI::Vector>
  {};

  using Smoother = PreconditionChebyshev<TrilinosWrappers::SparseMatrix,
                                         TrilinosWrappers::MPI::Vector,
                                         Scaling>;

  /**
   * Damps the eigenvalues of a definite matrix from the largest down to one
   * @p range th of it. The result does not depend on the number of ranks.
   */
  Smoother::AdditionalData
  smoother_settings(const TrilinosWrappers::SparseMatrix &matrix,
                    const unsigned int                    degree,
                    const double                          range);

  /**
   * The same for the diagonal block of some owned @p rows, with an estimate of
   * the largest eigenvalue. The bound is far too high where rows are long.
   */
  Smoother::AdditionalData
  smoother_settings_for_block(const TrilinosWrappers::SparseMatrix &matrix,
                              const IndexSet                       &rows,
                              const unsigned int                    degree,
                              const double                          range);
} // namespace ncfe::internal

#endif
