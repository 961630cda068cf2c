#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/solvers/factorization.h>

#include "linear_solver.h"
#include "report.h"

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
                internal::describe(residuals[k]);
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
    parameters.declare(
      "Solver/Tolerance",
      equation == Equation::elliptic ? "1e-14" : "1e-12",
      "The residual to reach, relative to the right-hand side.",
      Patterns::Double(0, 1));
    parameters.declare("Solver/Max iterations",
                       "2000",
                       "Where the iterative solver gives up.",
                       Patterns::Integer(1));
  }



  LinearSolver::LinearSolver(const Parameters &parameters,
                             Report           &report,
                             const Equation    equation)
    : type(parameters.get("Solver/Type"))
    , tolerance(parameters.get_double("Solver/Tolerance"))
    , max_iterations(parameters.get_count("Solver/Max iterations"))
    // Plates lose twice the digits, and singular ones are refused earlier.
    , largest_rounding(equation == Equation::plate ? 1e10 : 1e-5)
    , report(report)
  {
    parameters.require(tolerance > 0 && tolerance < 1,
                       "Solver/Tolerance",
                       "it must lie strictly between 0 and 1.");
  }



  std::optional<unsigned int>
  LinearSolver::solve(const Matrix             &matrix,
                      const MakePreconditioner &make_preconditioner,
                      GlobalVector             &solution,
                      const GlobalVector       &rhs,
                      const bool                is_definite) const
  {
    solution = 0;
    return choose(
      is_definite,
      [&]() {
        const unsigned int n_steps =
          iterate(matrix, make_preconditioner(), solution, rhs, is_definite);
        check_residual(matrix, solution, rhs);
        return n_steps;
      },
      [&]() {
        factorize(matrix)(solution, rhs);
        check_residual(matrix, solution, rhs);
      });
  }



  std::optional<unsigned int>
  LinearSolver::try_multigrid(const PreconditionMultigrid &multigrid,
                              GlobalVector                &solution,
                              const GlobalVector          &rhs) const
  {
    constexpr unsigned int   patience = 40;
    const MatrixFreeOperator matrix   = multigrid.system_matrix();
    try
      {
        const unsigned int n_steps = control(
          [&](SolverControl &steps) {
            SolverCG<GlobalVector>(steps).solve(matrix,
                                                solution,
                                                rhs,
                                                multigrid);
          },
          0,
          patience);
        check_residual(matrix, solution, rhs);
        return n_steps;
      }
    catch (const SolverFailure &)
      {
        return {};
      }
  }



  std::optional<unsigned int>
  LinearSolver::choose(const bool                           prefers_iteration,
                       const std::function<unsigned int()> &iterative,
                       const std::function<void()>         &direct) const
  {
    if (type == "iterative" || (type == "auto" && prefers_iteration))
      try
        {
          return iterative();
        }
      catch (const SolverFailure &)
        {
          if (type == "iterative")
            throw;
          report.warn("The iterative solver did not reach the tolerance; the "
                      "direct solver takes over.");
        }
    direct();
    return {};
  }



  void
  LinearSolver::factorizing(const std::function<void()> &work)
  {
    try
      {
        work();
      }
    catch (const ExceptionBase &exception)
      {
        throw SolverFailure(internal::message_of(exception));
      }
  }



  LinearSolver::Inverse
  LinearSolver::factorize(const Matrix &matrix)
  {
    std::shared_ptr<internal::Factorization> factors;
    factorizing([&]() {
      factors =
        std::make_shared<internal::Factorization>(matrix.trilinos_matrix());
    });
    return [factors](GlobalVector &solution, const GlobalVector &rhs) {
      factorizing([&]() { factors->solve(solution.begin(), rhs.begin()); });
    };
  }



  LinearSolver::Inverse
  LinearSolver::inverse_of(const Matrix             &matrix,
                           const MakePreconditioner &make_preconditioner) const
  {
    const Inverse preconditioner =
      type == "iterative" ? make_preconditioner() : Inverse();
    return [this,
            &matrix,
            preconditioner,
            factors = preconditioner ? Inverse() : factorize(matrix)](
             GlobalVector &solution, const GlobalVector &rhs) {
      solution = 0;
      if (preconditioner)
        iterate(matrix, preconditioner, solution, rhs, true);
      else
        factors(solution, rhs);
      check_residual(matrix, solution, rhs);
    };
  }



  unsigned int
  LinearSolver::iterate(const Matrix       &matrix,
                        const Inverse      &preconditioner,
                        GlobalVector       &solution,
                        const GlobalVector &rhs,
                        const bool          is_definite) const
  {
    const AsPreconditioner inverse{preconditioner};
    if (is_definite)
      return control([&](SolverControl &steps) {
        SolverCG<GlobalVector>(steps).solve(matrix, solution, rhs, inverse);
      });

    // GMRES restarts from the true residual, which stalls at rounding errors.
    using GMRES = SolverGMRES<GlobalVector>;
    return control(
      [&](SolverControl &steps) {
        GMRES(steps, GMRES::AdditionalData(100, true))
          .solve(matrix, solution, rhs, inverse);
      },
      1e-13);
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
          internal::describe(steps.last_value() / steps.initial_value()) +
          " after " + std::to_string(steps.last_step()) +
          " steps. The residuals were " +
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
      internal::describe(residual / rhs.l2_norm()) +
      ", above Solver/Tolerance. Either the tolerance is below rounding "
      "errors, or the problem is close to singular.");
  }
} // namespace ncfe::apps
