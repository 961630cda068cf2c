#ifndef ncfe_flow_step_solver_h
#define ncfe_flow_step_solver_h

#include <ncfe/solvers/initial_guess.h>

#include "../common/continuum/saddle_solver.h"

namespace ncfe::apps
{
  /**
   * Chooses the preconditioners for the Newton steps or the time steps on one
   * mesh, and keeps them while they serve.
   */
  template <int dim>
  class StepSolver
  {
  public:
    /**
     * The coarse levels of multigrid are made by @p plain_assembler.
     */
    StepSolver(SaddleSolver<dim>    &solver,
               Matrix               &matrix,
               const Assembler<dim> &plain_assembler);

    SolverOutcome
    solve_newton_step(GlobalVector &unknowns, const GlobalVector &rhs);

    /**
     * The mass matrix has the @p factor.
     */
    SolverOutcome
    solve_time_step(GlobalVector       &unknowns,
                    const GlobalVector &rhs,
                    const double        factor);

  private:
    /**
     * The Schur complement's preconditioner leaves out the convection. This
     * adds a smoother that has it.
     */
    Inverse
    make_for_time_step(const double factor);

    /**
     * For elements that Vanka's smoother does not serve.
     */
    Inverse
    with_incomplete_factors(const Inverse &velocity) const;

    SaddleSolver<dim>    &solver;
    Matrix               &matrix;
    const Assembler<dim> &plain_assembler;
    const bool            has_vanka;

    bool iteration_has_failed = false;

    /// If so, the mass matrix does not dominate, and multigrid does better.
    bool has_long_steps = false;

    /// After a sudden start, the smoother has the most to do.
    unsigned int n_sweeps = 8;

    InitialGuess<GlobalVector> guess;
    std::optional<Inverse>     kept, block;
    double                     factor_of_block = 0;
    unsigned int               n_time_steps = 0, steps_when_new = 0;
  };
} // namespace ncfe::apps

#endif
