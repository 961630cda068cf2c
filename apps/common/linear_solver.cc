#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/trilinos_solver.h>

#include <ncfe/base/messages.h>

#include "linear_solver.h"
#include "report.h"

namespace ncfe::apps
{
  namespace
  {
    LinearSolver::Inverse
    factorize(const Matrix &matrix)
    {
      using TrilinosWrappers::SolverDirect;
      const auto reporting_failure = [](const auto &work) {
        try
          {
            work();
          }
        catch (const ExceptionBase &)
          {
            throw SolverFailure(
              "The direct solver failed: the matrix is singular, or its "
              "factors do not fit into memory.");
          }
      };

      // KLU always exists, but works on one rank and fills in much more.
      const SolverDirect::AdditionalData method(
        false, Amesos().Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu");
      const auto control =
        std::make_shared<SolverControl>(1, std::numeric_limits<double>::max());
      const auto solver = std::make_shared<SolverDirect>(*control, method);
      reporting_failure([&]() { solver->initialize(matrix); });
      return [control, solver, reporting_failure](GlobalVector       &solution,
                                                  const GlobalVector &rhs) {
        reporting_failure([&]() { solver->solve(solution, rhs); });
      };
    }



    struct AsPreconditioner
    {
      void
      vmult(GlobalVector &result, const GlobalVector &source) const
      {
        apply(result, source);
      }

      const LinearSolver::Inverse &apply;
    };
  } // namespace



  void
  LinearSolver::declare_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Solver/Type",
      {"auto", "direct", "iterative"},
      "'iterative' is CG with multigrid, or GMRES if the problem may "
      "be indefinite. "
      "'auto' is direct for those, and where CG fails.");
    parameters.declare(
      "Solver/Tolerance",
      "1e-14",
      "The residual to reach, relative to the right-hand side.",
      Patterns::Double(0, 1));
    parameters.declare("Solver/Max iterations",
                       "2000",
                       "Where the iterative solver gives up.",
                       Patterns::Integer(1));
  }



  LinearSolver::LinearSolver(const Parameters &parameters, Report &report)
    : type(parameters.get("Solver/Type"))
    , tolerance(parameters.get_double("Solver/Tolerance"))
    , max_iterations(parameters.get_count("Solver/Max iterations"))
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
    if (type == "iterative" || (type == "auto" && is_definite))
      try
        {
          const unsigned int n_steps =
            iterate(matrix, make_preconditioner(), solution, rhs, is_definite);
          check_residual(matrix, solution, rhs);
          return n_steps;
        }
      catch (const SolverFailure &)
        {
          if (type == "iterative")
            throw;
          report.warn(
            "CG did not reach the tolerance; the direct solver takes over.");
        }

    factorize(matrix)(solution, rhs);
    check_residual(matrix, solution, rhs);
    return {};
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
    const double rhs_norm = rhs.l2_norm();
    if (rhs_norm == 0)
      return 0;



    // GMRES restarts from the true residual, which stalls at rounding errors.
    const double  target = is_definite ? tolerance : std::max(tolerance, 1e-13);
    SolverControl control(max_iterations, target * rhs_norm, false, false);
    try
      {
        if (is_definite)
          SolverCG<GlobalVector>(control).solve(
            matrix, solution, rhs, AsPreconditioner{preconditioner});
        else
          SolverGMRES<GlobalVector>(
            control, SolverGMRES<GlobalVector>::AdditionalData(100, true))
            .solve(matrix, solution, rhs, AsPreconditioner{preconditioner});
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw SolverFailure(
          "The iterative solver stopped at the relative residual " +
          internal::describe(control.last_value() / rhs_norm) + " after " +
          std::to_string(control.last_step()) +
          " steps. Raise Solver/Tolerance or Solver/Max iterations, or set "
          "Solver/Type = direct.");
      }
    return control.last_step();
  }



  void
  LinearSolver::check_residual(const Matrix       &matrix,
                               const GlobalVector &solution,
                               const GlobalVector &rhs) const
  {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    GlobalVector     scratch(rhs);
    const double     residual = matrix.residual(scratch, solution, rhs);
    const double     rhs_norm = rhs.l2_norm();

    // On fine meshes, rounding the solution alone leaves more than the
    // tolerance. That is accepted, unless it points to a singular matrix.
    const double rounding =
      std::min(100 * epsilon * matrix.linfty_norm() * solution.l2_norm(),
               1e-5 * rhs_norm);
    if (std::isfinite(residual) &&
        (residual <= 2 * tolerance * rhs_norm ||
         (tolerance >= epsilon && residual <= rounding)))
      return;
    throw SolverFailure(
      "The solver left the relative residual " +
      internal::describe(residual / rhs_norm) +
      ", above Solver/Tolerance. Either the tolerance is below rounding "
      "errors, or the problem is close to singular.");
  }
} // namespace ncfe::apps
