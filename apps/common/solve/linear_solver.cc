#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include "../output/report.h"
#include "linear_solver.h"

namespace ncfe::apps
{
  std::string
  describe_history(const std::vector<double> &residuals)
  {
    const std::size_t stride = residuals.size() / 12 + 1;
    std::string       text;
    for (std::size_t k = 0; k < residuals.size(); ++k)
      if (k % stride == 0 || k + 1 == residuals.size())
        text += (k == 0     ? "" :
                 stride > 1 ? " ... " :
                              ", ") +
                describe(residuals[k]);
    return text;
  }



  void
  LinearSolver::declare_parameters(Parameters    &parameters,
                                   const Equation equation)
  {
    parameters.declare_choice(
      "Solver/Type",
      {"auto", "direct", "iterative"},
      "'iterative' is a Krylov method with multigrid. 'auto' takes it where it "
      "suits the problem, and is direct elsewhere and where it fails.");
    parameters.declare("Solver/Tolerance",
                       equation == Equation::elliptic ? "1e-14" : "1e-12",
                       "The residual to reach, relative to the loads.",
                       Patterns::Double(0, 1));
    parameters.declare("Solver/Max iterations",
                       "2000",
                       "Where the iterative solver gives up.",
                       Patterns::Integer(1));
  }



  LinearSolver::LinearSolver(const Parameters &parameters,
                             Report           &report,
                             const Equation    equation)
    : tolerance(parameters.get_double("Solver/Tolerance"))
    , max_iterations(parameters.get_count("Solver/Max iterations"))
    , type(parameters.get("Solver/Type"))
    // Plates lose twice the digits, and singular ones are refused earlier.
    , largest_rounding(equation == Equation::plate ? 1e10 : 1e-5)
    , report(report)
  {
    parameters.require(tolerance > 0 && tolerance < 1,
                       "Solver/Tolerance",
                       "it must lie strictly between 0 and 1.");
  }



  LinearSolver::MakePreconditioner
  LinearSolver::once(const MakePreconditioner &make)
  {
    return [make, made = std::make_shared<Inverse>()]() {
      return made->vmult ? *made : *made = make();
    };
  }



  SolverOutcome
  LinearSolver::solve(const Matrix             &matrix,
                      const MakePreconditioner &make_preconditioner,
                      GlobalVector             &solution,
                      const GlobalVector       &rhs,
                      const bool                is_definite) const
  {
    return choose(
      is_definite,
      [&]() {
        return iterate(
          matrix, make_preconditioner(), solution, rhs, is_definite);
      },
      [&]() {
        Factorization(matrix).vmult(solution, rhs);
        check_residual(matrix, solution, rhs);
      });
  }



  template <int dim>
  std::optional<SolverOutcome>
  LinearSolver::try_multigrid(
    const Assembler<dim>                                &assembler,
    const std::function<SolverOutcome(const MatrixFreeOperator &,
                                      const Inverse &)> &solve) const
  {
    try
      {
        PreconditionMultigrid multigrid;
        multigrid.initialize(assembler);
        return solve(multigrid.system_matrix(),
                     {"multigrid",
                      [&](GlobalVector &result, const GlobalVector &source) {
                        multigrid.vmult(result, source);
                      }});
      }
    catch (const SolverFailure &failure)
      {
        const std::string cause = message_of(failure);
        report.print("  Note:     a solver with a sparse matrix takes over "
                     "from multigrid. " +
                     cause.substr(0, cause.find(". ")));
        return {};
      }
  }



  SolverOutcome
  LinearSolver::choose(const bool                            prefers_iteration,
                       const std::function<SolverOutcome()> &iterative,
                       const std::function<void()>          &direct,
                       const bool                            is_routine) const
  {
    if (iterates(prefers_iteration))
      try
        {
          return iterative();
        }
      catch (const SolverFailure &failure)
        {
          if (type == "iterative")
            throw;
          const std::string cause = message_of(failure);
          if (is_routine)
            report.print("  Note:     the direct solver takes over. " +
                         cause.substr(0, cause.find(". ")));
          else
            report.warn("The iterative solver did not reach the tolerance; the "
                        "direct solver takes over. " +
                          cause.substr(0, cause.find(". ")),
                        "direct solver");
        }
    direct();
    return {"direct"};
  }



  Inverse
  LinearSolver::inverse_of(const Matrix             &matrix,
                           const MakePreconditioner &make_preconditioner) const
  {
    if (type == "iterative")
      {
        const Inverse preconditioner = make_preconditioner();
        return {"CG with " + preconditioner.name,
                [this, &matrix, preconditioner](GlobalVector       &solution,
                                                const GlobalVector &rhs) {
                  iterate(matrix, preconditioner, solution, rhs, true);
                }};
      }
    return {"direct",
            [this, &matrix, factors = std::make_shared<Factorization>(matrix)](
              GlobalVector &solution, const GlobalVector &rhs) {
              factors->vmult(solution, rhs);
              check_residual(matrix, solution, rhs);
            }};
  }



  SolverOutcome
  LinearSolver::iterate(const Operator     &matrix,
                        const Inverse      &preconditioner,
                        GlobalVector       &solution,
                        const GlobalVector &rhs,
                        const bool          is_definite,
                        const unsigned int  patience) const
  {
    using GMRES = SolverGMRES<GlobalVector>;
    solution    = 0;

    // GMRES restarts from the true residual, which stalls at rounding errors.
    const unsigned int n_steps = control(
      [&](SolverControl &steps) {
        if (is_definite)
          SolverCG<GlobalVector>(steps).solve(matrix,
                                              solution,
                                              rhs,
                                              preconditioner);
        else
          GMRES(steps, GMRES::AdditionalData(100, true))
            .solve(matrix, solution, rhs, preconditioner);
      },
      is_definite ? 0 : 1e-13,
      patience);
    check_residual(matrix, solution, rhs);
    return {(is_definite ? "CG with " : "GMRES with ") + preconditioner.name,
            n_steps};
  }



  unsigned int
  LinearSolver::control(const std::function<void(SolverControl &)> &method,
                        const double                                attainable,
                        const unsigned int patience) const
  {
    ReductionControl steps(std::min(max_iterations, patience),
                           0,
                           std::max(tolerance, attainable),
                           false,
                           false);
    steps.enable_history_data();
    try
      {
        method(steps);
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw SolverFailure(
          "The iterative solver stopped at the relative residual " +
          describe(steps.last_value() / steps.initial_value()) + " after " +
          std::to_string(steps.last_step()) + " steps. The residuals were " +
          describe_history(steps.get_history_data()) +
          ". Raise Solver/Tolerance or Solver/Max iterations, or set "
          "Solver/Type = direct.");
      }
    return steps.last_step();
  }



  double
  LinearSolver::rounding_errors(const Operator     &matrix,
                                const GlobalVector &solution)
  {
    return 100 * std::numeric_limits<double>::epsilon() * matrix.norm() *
           solution.l2_norm();
  }



  bool
  LinearSolver::accepts(const double        residual,
                        const Operator     &matrix,
                        const GlobalVector &solution,
                        const GlobalVector &rhs) const
  {
    // On fine meshes, rounding the solution alone leaves more than the
    // tolerance. That is accepted, unless it points to a singular matrix.
    const double rounding = std::min(rounding_errors(matrix, solution),
                                     largest_rounding * rhs.l2_norm());
    return std::isfinite(residual) &&
           (residual <= 2 * target(rhs) ||
            (tolerance >= std::numeric_limits<double>::epsilon() &&
             residual <= rounding));
  }



  void
  LinearSolver::check_residual(const Operator     &matrix,
                               const GlobalVector &solution,
                               const GlobalVector &rhs) const
  {
    GlobalVector scratch(rhs);
    matrix.vmult(scratch, solution);
    scratch -= rhs;
    const double residual = scratch.l2_norm();
    if (accepts(residual, matrix, solution, rhs))
      return;
    throw SolverFailure(
      "The solver left the relative residual " +
      describe(residual / rhs.l2_norm()) +
      ", above Solver/Tolerance. Either the tolerance is below rounding "
      "errors, or the problem is close to singular.");
  }



#define NCFE_INSTANTIATE(dim)                                        \
  template std::optional<SolverOutcome> LinearSolver::try_multigrid( \
    const Assembler<dim> &,                                          \
    const std::function<SolverOutcome(const MatrixFreeOperator &,    \
                                      const Inverse &)> &) const

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::apps
