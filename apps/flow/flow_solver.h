#ifndef ncfe_flow_flow_solver_h
#define ncfe_flow_flow_solver_h

#include <ncfe/numerics/solution_transfer.h>

#include "../common/mixed_simulation.h"
#include "flow_problem.h"

namespace ncfe::apps
{
  /**
   * Solves the equations of MixedForm for a FlowProblem, on each mesh of a
   * sequence.
   */
  template <int dim>
  class FlowSolver : public MixedSimulation<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    FlowSolver(const Parameters &parameters, Report &report);

  private:
    using Base = MixedSimulation<dim>;
    using Base::constraints, Base::dof_handler, Base::matrix, Base::parameters,
      Base::report, Base::result, Base::rhs, Base::solution;
    using typename Base::Cell;

    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    void
    prepare_refinement() override;

    void
    assemble_system() override;

    void
    find_closed_pieces();

    void
    solve() override;

    void
    solve_by_continuation(GlobalVector &unknowns);

    /**
     * Newton's method with the convection times @p theta. It returns false
     * once the residual grows.
     */
    bool
    solve_by_newton(GlobalVector &unknowns, const double theta);

    void
    count_steps(const std::optional<unsigned int> n_steps);

    void
    measure() override;

    Tensor<1, dim>
    force_on_body() const;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    const FlowProblem<dim> problem;

    std::vector<types::boundary_id> body;
    const PointList<dim>            pressure_points;

    /// Brings the last solution, as a start for Newton's method.
    std::optional<SolutionTransfer<dim, GlobalVector>> transfer;

    std::vector<double> newton_residuals;
    unsigned int        n_newton_steps = 0;
  };
} // namespace ncfe::apps

#endif
