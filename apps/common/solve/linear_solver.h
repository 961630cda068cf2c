#ifndef ncfe_common_linear_solver_h
#define ncfe_common_linear_solver_h


#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/solvers/elasticity_preconditioner.h>
#include <ncfe/solvers/elliptic_preconditioner.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/vanka.h>

#include <optional>

#include "../input/equation.h"
#include "../input/parameters.h"

namespace ncfe::apps
{
  using Matrix       = TrilinosWrappers::SparseMatrix;
  using GlobalVector = TrilinosWrappers::MPI::Vector;

  class Report;

  struct SolverOutcome
  {
    /// What really ran.
    std::string solver;

    /// None if it was direct.
    std::optional<unsigned int> n_steps = {};
  };

  /**
   * Any preconditioner or solver, with a name for SolverOutcome.
   */
  struct Inverse
  {
    /**
     * Passes the arguments to the preconditioner's initialize().
     */
    template <typename Preconditioner, typename... Arguments>
    static Inverse
    make(Arguments &&...arguments)
    {
      const auto made = std::make_shared<Preconditioner>();
      made->initialize(std::forward<Arguments>(arguments)...);
      Inverse inverse{"multigrid",
                      [made](GlobalVector &result, const GlobalVector &source) {
                        made->vmult(result, source);
                      }};
      if constexpr (std::is_same_v<Preconditioner, PreconditionElliptic>)
        inverse.name = made->get_name();
      if constexpr (std::is_same_v<Preconditioner, PreconditionElasticity>)
        inverse.name = "an auxiliary space";
      if constexpr (std::is_same_v<Preconditioner, PreconditionVanka>)
        inverse.name =
          made->n_levels() > 1 ? "Vanka multigrid" : "a factorization";
      return inverse;
    }

    /**
     * Passes the arguments to a Factorization.
     */
    template <typename... Arguments>
    static Inverse
    factorize(const std::string &name, const Arguments &...arguments)
    {
      return {name,
              [factors = std::make_shared<Factorization>(arguments...)](
                GlobalVector &result, const GlobalVector &source) {
                factors->vmult(result, source);
              }};
    }

    std::string                                               name;
    std::function<void(GlobalVector &, const GlobalVector &)> vmult;
  };

  /**
   * Some of the numbers, with the first and the last.
   */
  std::string
  describe_history(const std::vector<double> &residuals);



  /**
   * Solves symmetric systems as the `Solver` section says, and checks the true
   * residual afterwards.
   */
  class LinearSolver
  {
  public:
    /**
     * Sets up a preconditioner, if one turns out to be needed.
     */
    using MakePreconditioner = std::function<Inverse()>;

    /**
     * Remembers the result of the first call.
     */
    static MakePreconditioner
    once(const MakePreconditioner &make);

    /**
     * A matrix, assembled or not.
     */
    struct Operator
    {
      Operator(const Matrix &matrix)
        : vmult([&matrix](auto &result, const auto &source) {
          matrix.vmult(result, source);
        })
        , norm([&matrix]() { return matrix.linfty_norm(); })
      {}

      Operator(const MatrixFreeOperator &matrix)
        : vmult([&matrix](auto &result, const auto &source) {
          matrix.vmult(result, source);
        })
        , norm([&matrix]() { return matrix.norm_bound(); })
      {}

      std::function<void(GlobalVector &, const GlobalVector &)> vmult;
      std::function<double()>                                   norm;
    };

    static void
    declare_parameters(Parameters &parameters, const Equation equation);

    LinearSolver(const Parameters &parameters,
                 Report           &report,
                 const Equation    equation);

    SolverOutcome
    solve(const Matrix             &matrix,
          const MakePreconditioner &make_preconditioner,
          GlobalVector             &solution,
          const GlobalVector       &rhs,
          const bool                is_definite) const;

    /**
     * For many solves with one definite matrix, which must outlive the result.
     * Here `auto` is direct.
     */
    Inverse
    inverse_of(const Matrix             &matrix,
               const MakePreconditioner &make_preconditioner) const;

    /**
     * Whether Solver/Type leads to a Krylov method.
     */
    bool
    iterates(const bool prefers_iteration) const
    {
      return type == "iterative" || (type == "auto" && prefers_iteration);
    }

    /**
     * Lets @p solve work without a sparse matrix. Returns nothing, and says
     * why, if that throws SolverFailure.
     */
    template <int dim>
    std::optional<SolverOutcome>
    try_multigrid(
      const Assembler<dim>                                &assembler,
      const std::function<SolverOutcome(const MatrixFreeOperator &,
                                        const Inverse &)> &solve) const;

    /**
     * Runs one of two methods as Solver/Type says. `auto` falls back on the
     * direct one, with a warning unless that @p is_routine.
     */
    SolverOutcome
    choose(const bool                            prefers_iteration,
           const std::function<SolverOutcome()> &iterative,
           const std::function<void()>          &direct,
           const bool                            is_routine = false) const;

    /**
     * Runs a Krylov method until its residual has fallen by the tolerance, or
     * by @p attainable if that is larger. Returns the steps, of which it allows
     * at most @p patience.
     */
    unsigned int
    control(const std::function<void(SolverControl &)> &method,
            const double                                attainable = 0,
            const unsigned int patience = numbers::invalid_unsigned_int) const;

    /**
     * The residual that Solver/Tolerance asks for.
     */
    double
    target(const GlobalVector &rhs) const
    {
      return tolerance * rhs.l2_norm();
    }

    /**
     * A bound on the residual that rounding the solution leaves.
     */
    static double
    rounding_errors(const Operator &matrix, const GlobalVector &solution);

    /**
     * Whether a residual meets the tolerance, or comes from rounding.
     */
    bool
    accepts(const double        residual,
            const Operator     &matrix,
            const GlobalVector &solution,
            const GlobalVector &rhs) const;

    void
    check_residual(const Operator     &matrix,
                   const GlobalVector &solution,
                   const GlobalVector &rhs) const;

    /**
     * CG, or else GMRES, for at most @p patience steps.
     */
    SolverOutcome
    iterate(const Operator     &matrix,
            const Inverse      &preconditioner,
            GlobalVector       &solution,
            const GlobalVector &rhs,
            const bool          is_definite,
            const unsigned int  patience = numbers::invalid_unsigned_int) const;

    const double       tolerance;
    const unsigned int max_iterations;

  private:
    const std::string type;

    /// A relative residual above this is not put down to rounding.
    const double largest_rounding;

    Report &report;
  };
} // namespace ncfe::apps

#endif
