#ifndef ncfe_common_linear_solver_h
#define ncfe_common_linear_solver_h


#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/solvers/multigrid.h>

#include <optional>
#include <stdexcept>

#include "equation.h"
#include "parameters.h"

namespace ncfe::apps
{
  using Matrix       = TrilinosWrappers::SparseMatrix;
  using GlobalVector = TrilinosWrappers::MPI::Vector;

  class Report;

  /**
   * Ends the program with status 1. All ranks must throw it.
   */
  struct SolverFailure : std::runtime_error
  {
    using std::runtime_error::runtime_error;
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
     * Takes the result and the source.
     */
    using Inverse = std::function<void(GlobalVector &, const GlobalVector &)>;

    /**
     * Sets up a preconditioner, if one turns out to be needed.
     */
    using MakePreconditioner = std::function<Inverse()>;

    /**
     * An Inverse for deal.II's solvers.
     */
    struct AsPreconditioner
    {
      void
      vmult(GlobalVector &result, const GlobalVector &source) const
      {
        apply(result, source);
      }

      Inverse apply;
    };

    /**
     * A matrix, assembled or not.
     */
    struct Operator : AsPreconditioner
    {
      Operator(const Matrix &matrix)
        : AsPreconditioner{as_inverse(&matrix)}
        , norm([&matrix]() { return matrix.linfty_norm(); })
      {}

      Operator(const MatrixFreeOperator &matrix)
        : AsPreconditioner{as_inverse(
            std::make_shared<MatrixFreeOperator>(matrix))}
        , norm([matrix]() { return matrix.norm_bound(); })
      {}

      std::function<double()> norm;
    };

    static void
    declare_parameters(Parameters &parameters, const Equation equation);

    LinearSolver(const Parameters &parameters,
                 Report           &report,
                 const Equation    equation);

    /**
     * Returns the number of Krylov steps, unless the solver was direct.
     */
    std::optional<unsigned int>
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
     * Whether Solver/Type allows CG.
     */
    bool
    may_iterate() const
    {
      return type != "direct";
    }

    /**
     * CG without a sparse matrix. Returns nothing if it converges as slowly as
     * multigrid does on stretched cells or strong anisotropy.
     */
    std::optional<unsigned int>
    try_multigrid(const PreconditionMultigrid &multigrid,
                  GlobalVector                &solution,
                  const GlobalVector          &rhs) const;

    /**
     * Runs one of two methods as Solver/Type says. `auto` falls back on the
     * direct one. The iterative one returns its steps.
     */
    std::optional<unsigned int>
    choose(const bool                           prefers_iteration,
           const std::function<unsigned int()> &iterative,
           const std::function<void()>         &direct) const;

    /**
     * Runs a Krylov method until its residual has fallen by the tolerance, or
     * by @p attainable if that is larger. Returns the steps, of which it allows
     * at most
     * @p patience.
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
     * Runs @p work, whose exceptions mean that a factorization failed.
     */
    static void
    factorizing(const std::function<void()> &work);

    static Inverse
    factorize(const Matrix &matrix);

    /**
     * Wraps a pointer to an object with vmult().
     */
    template <typename Pointer>
    static Inverse
    as_inverse(const Pointer &preconditioner)
    {
      return
        [preconditioner](GlobalVector &result, const GlobalVector &source) {
          preconditioner->vmult(result, source);
        };
    }

  private:
    unsigned int
    iterate(const Matrix       &matrix,
            const Inverse      &preconditioner,
            GlobalVector       &solution,
            const GlobalVector &rhs,
            const bool          is_definite) const;

    const std::string  type;
    const double       tolerance;
    const unsigned int max_iterations;

    /// A relative residual above this is not put down to rounding.
    const double largest_rounding;

    Report &report;
  };
} // namespace ncfe::apps

#endif
