#ifndef ncfe_solvers_auxiliary_space_h
#define ncfe_solvers_auxiliary_space_h

#include <ncfe/base/compatibility.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/dofs/dof_handler.h>
#  include <deal.II/lac/affine_constraints.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>
#  include <deal.II/lac/trilinos_vector.h>

#  include <memory>

namespace ncfe
{
  /**
   * A preconditioner for symmetric positive definite second-order problems,
   * with which the steps of CG do not grow under refinement. It needs no mesh
   * levels.
   * @code
   * ncfe::PreconditionAuxiliarySpace preconditioner;
   * preconditioner.initialize(dof_handler, constraints, matrix);
   * SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
   *   matrix, solution, rhs, preconditioner);
   * @endcode
   *
   * Between two Chebyshev smoothings, it corrects each component in the space
   * of the interpolated `FE_Q(1)` functions, by algebraic multigrid on the
   * Galerkin matrix. For a frame that space also holds the products of its
   * null vector with those functions: they have little energy even under
   * Dirichlet conditions, and multigrid on the matrix itself misses them.
   *
   * It serves the library's elements and those with support points, alone or
   * in an FESystem. The matrix must outlive it. All ranks must make each call.
   */
  class PreconditionAuxiliarySpace : public internal::Observable
  {
  public:
    PreconditionAuxiliarySpace();

    ~PreconditionAuxiliarySpace() override;

    /**
     * @p matrix must have been assembled with @p constraints.
     */
    template <int dim>
    void
    initialize(const DoFHandler<dim>                &dof_handler,
               const AffineConstraints<double>      &constraints,
               const TrilinosWrappers::SparseMatrix &matrix);

    void
    vmult(TrilinosWrappers::MPI::Vector       &result,
          const TrilinosWrappers::MPI::Vector &source) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif

#endif
