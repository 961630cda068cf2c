#ifndef ncfe_common_linear_solver_h
#define ncfe_common_linear_solver_h


#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <optional>
#include <stdexcept>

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

    static void
    declare_parameters(Parameters &parameters);

    LinearSolver(const Parameters &parameters, Report &report);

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

  private:
    unsigned int
    iterate(const Matrix       &matrix,
            const Inverse      &preconditioner,
            GlobalVector       &solution,
            const GlobalVector &rhs,
            const bool          is_definite) const;

    void
    check_residual(const Matrix       &matrix,
                   const GlobalVector &solution,
                   const GlobalVector &rhs) const;

    const std::string  type;
    const double       tolerance;
    const unsigned int max_iterations;
    Report            &report;
  };
} // namespace ncfe::apps

#endif
