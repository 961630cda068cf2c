#ifndef ncfe_solvers_elasticity_preconditioner_h
#define ncfe_solvers_elasticity_preconditioner_h

#include <ncfe/base/compatibility.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/dofs/dof_handler.h>
#  include <deal.II/fe/fe_values_extractors.h>
#  include <deal.II/lac/affine_constraints.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>
#  include <deal.II/lac/trilinos_vector.h>

#  include <memory>

namespace ncfe
{
  /**
   * A preconditioner for the diagonal block of a vector field whose components
   * are coupled, by the symmetric gradient, a hinge penalty or slip walls.
   * @code
   * ncfe::PreconditionElasticity displacement;
   * displacement.initialize(dof_handler, constraints, matrix, u);
   *
   * ncfe::PreconditionSaddlePoint block;    // if there is a pressure
   * block.initialize(matrix, schur, p, displacement);
   * @endcode
   *
   * Between two Chebyshev smoothings it corrects in the space of the
   * interpolated `FE_Q(1)` fields. That system is factorized while it is small,
   * and else gets algebraic multigrid that keeps the rigid motions. The steps
   * grow with the cells' aspect ratio. They also grow with $\lambda/\mu$ in the
   * block, so let a pressure take over a large $\lambda$.
   *
   * Vectors are those of the whole system, and other fields come out as zero.
   * The matrix must outlive this object. All ranks must make each call.
   */
  class PreconditionElasticity : public internal::Observable
  {
  public:
    PreconditionElasticity();

    ~PreconditionElasticity() override;

    /**
     * @p matrix must have been assembled with @p constraints.
     */
    template <int dim>
    void
    initialize(const DoFHandler<dim>                &dof_handler,
               const AffineConstraints<double>      &constraints,
               const TrilinosWrappers::SparseMatrix &matrix,
               const FEValuesExtractors::Vector     &field);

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
