#ifndef ncfe_elliptic_diffusion_h
#define ncfe_elliptic_diffusion_h

#include "../common/solve/simulation.h"
#include "flux_output.h"

namespace ncfe::apps
{
  /**
   * Chooses the solver for a Problem, and reports its results. A subclass
   * brings the weak form.
   */
  template <int dim>
  class Diffusion : public Simulation<dim>
  {
  protected:
    using Base = Simulation<dim>;
    using Base::assembler, Base::constraints, Base::dof_handler,
      Base::linear_solver, Base::mapping, Base::matrix, Base::mesh,
      Base::report, Base::rhs;

    Diffusion(const Parameters &parameters, Report &report);

    const FEValuesExtractors::Scalar u{0};
    Problem<dim>                     problem;

  private:
    /**
     * The sparse matrix waits until a solver needs it.
     */
    void
    make_matrix() override
    {}

    bool
    is_axisymmetric() const override
    {
      return problem.model.is_axisymmetric;
    }

    void
    assemble_system() override;

    void
    solve() override;

    /**
     * Whether a plain solve could overlook a material, or drown in rounding
     * errors.
     */
    bool
    needs_precision(const LinearSolver::Operator &A,
                    const GlobalVector           &diagonal) const;

    std::optional<SolverOutcome>
    try_multigrid(GlobalVector &unknowns);

    SolverOutcome
    solve_with_matrix(GlobalVector &unknowns);

    void
    solve_eigenproblem();

    LinearSolver::MakePreconditioner
    preconditioner() const;

    void
    measure() override;

    double
    estimate_error() override;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    const Probes<dim>              probes;
    std::vector<FloatingPart<dim>> floating;
    bool                           has_matrix = false;

    /// If it was measured.
    double contrast = 1;
  };
} // namespace ncfe::apps

#endif
