#ifndef ncfe_common_precise_solver_h
#define ncfe_common_precise_solver_h

#include <ncfe/solvers/defect_correction.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  GlobalVector
  diagonal_of(const Matrix &matrix);

  /**
   * Whether a direct solver takes a few gigabytes and minutes at most.
   */
  template <int dim>
  bool
  has_affordable_factors(const types::global_dof_index n_dofs)
  {
    return n_dofs <= (dim == 2 ? 2000000 : 200000);
  }

  /**
   * DefectCorrection, as the `Solver` section says.
   */
  template <int dim>
  class PreciseSolver
  {
  public:
    using Krylov = typename DefectCorrection<dim>::Krylov;

    /**
     * Whether the plain residual could overlook a material.
     */
    static bool
    is_needed(const DoFHandler<dim>           &dof_handler,
              const AffineConstraints<double> &constraints,
              const GlobalVector              &diagonal);

    PreciseSolver(const LinearSolver              &linear_solver,
                  Assembler<dim>                  &assembler,
                  const AffineConstraints<double> &constraints,
                  const GlobalVector              &diagonal);

    /**
     * It gives up on a round after @p patience steps.
     */
    SolverOutcome
    iterate(const LinearSolver::Operator &matrix,
            const Inverse                &preconditioner,
            GlobalVector                 &solution,
            const GlobalVector           &loads,
            const unsigned int patience = numbers::invalid_unsigned_int);

    SolverOutcome
    solve(const Matrix                           &matrix,
          const LinearSolver::MakePreconditioner &make_preconditioner,
          GlobalVector                           &solution,
          const GlobalVector                     &loads,
          const bool                              prefers_iteration = true);

    /**
     * For many solves. It refers to this object and to the matrix.
     */
    Inverse
    inverse_of(const Matrix                           &matrix,
               const LinearSolver::MakePreconditioner &make_preconditioner,
               const bool prefers_iteration = false);

    DefectCorrection<dim> method;
    Krylov                krylov = Krylov::cg;

    /// Sentences on what else than contrast may make the problem
    /// ill-conditioned.
    std::string other_cause = "The problem is singular, or nearly so.";

  private:
    /**
     * Names the cause if rounding errors make @p work fail.
     */
    void
    explain(const std::function<void()> &work) const;

    Inverse
    factorized(const Matrix &matrix);

    const LinearSolver &linear_solver;
  };
} // namespace ncfe::apps

#endif
