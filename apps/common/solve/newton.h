#ifndef ncfe_common_newton_h
#define ncfe_common_newton_h

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * Newton's method, with continuation in the factor $\theta$ of the
   * convection.
   */
  class Newton
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    Newton(const Parameters   &parameters,
           const Report       &report,
           const LinearSolver &linear_solver,
           const Matrix       &matrix,
           const GlobalVector &rhs);

    /**
     * Ends with the system of $\theta = 1$. The outcome sums the steps of all
     * linear solves.
     */
    SolverOutcome
    solve(GlobalVector &unknowns, const bool has_start);

    /// Assembles the system for the next iterate, for a $\theta$.
    std::function<void(const GlobalVector &, double)> linearize;

    /// Solves that system.
    std::function<SolverOutcome(GlobalVector &)> solve_step;

    unsigned int n_steps = 0;

  private:
    /**
     * Returns false once the residual grows.
     */
    bool
    iterate(GlobalVector &unknowns, const double theta);

    const unsigned int  max_steps;
    const Report       &report;
    const LinearSolver &linear_solver;
    const Matrix       &matrix;
    const GlobalVector &rhs;

    std::vector<double>         residuals;
    std::set<std::string>       solvers;
    std::optional<unsigned int> n_linear_steps;
  };
} // namespace ncfe::apps

#endif
