#include <ncfe/base/messages.h>

#include <boost/algorithm/string/join.hpp>

#include "../output/report.h"
#include "newton.h"

namespace ncfe::apps
{
  void
  Newton::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Solver/Max Newton steps",
                       "60",
                       "On one mesh, where Newton's method gives up.",
                       Patterns::Integer(1));
  }



  Newton::Newton(const Parameters   &parameters,
                 const Report       &report,
                 const LinearSolver &linear_solver,
                 const Matrix       &matrix,
                 const GlobalVector &rhs)
    : max_steps(parameters.get_count("Solver/Max Newton steps"))
    , report(report)
    , linear_solver(linear_solver)
    , matrix(matrix)
    , rhs(rhs)
  {}



  SolverOutcome
  Newton::solve(GlobalVector &unknowns, const bool has_start)
  {
    if (!has_start || !iterate(unknowns, 1))
      {
        // From Stokes on, the convection grows by as much as Newton can take.
        unknowns = 0;
        iterate(unknowns, 0);
        for (double reached = 0, step = 1; reached < 1;)
          {
            const double theta = std::min(1., reached + step);
            if (GlobalVector trial(unknowns); iterate(trial, theta))
              {
                unknowns = trial;
                step     = 2 * (theta - reached);
                reached  = theta;
              }
            else
              step = (theta - reached) / 2;
          }
      }
    return {solvers.empty() ? "Newton" :
                              "Newton, " + boost::join(solvers, " and "),
            n_linear_steps};
  }



  bool
  Newton::iterate(GlobalVector &unknowns, const double theta)
  {
    GlobalVector scratch(unknowns);
    for (double first = 0, previous = std::numeric_limits<double>::infinity();;)
      {
        linearize(unknowns, theta);
        const double residual = matrix.residual(scratch, unknowns, rhs);
        residuals.push_back(residual);
        report.print(
          "  Newton:   residual " + describe(residual) +
          (theta < 1 ? ", with the convection times " + describe(theta) : ""));
        first = first > 0 ? first : residual;
        if (linear_solver.accepts(residual, matrix, unknowns, rhs) ||
            (theta < 1 && residual < 1e-2 * first))
          return true;
        if (!(residual < previous))
          return false;
        previous = residual;

        AssertThrow(
          n_steps++ < max_steps,
          SolverFailure(
            "Newton's method did not converge in " + std::to_string(max_steps) +
            " steps. The residuals were " + describe_history(residuals) +
            ". The mesh may be too coarse for this viscosity, or the flow may "
            "not be steady. Refine the mesh, or raise Problem/Viscosity or "
            "Solver/Max Newton steps."));
        const SolverOutcome outcome = solve_step(unknowns);
        solvers.insert(outcome.solver);
        if (outcome.n_steps)
          n_linear_steps = n_linear_steps.value_or(0) + *outcome.n_steps;
      }
  }
} // namespace ncfe::apps
