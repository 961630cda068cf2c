#ifndef ncfe_flow_flow_output_h
#define ncfe_flow_flow_output_h

#include "../common/input/point_list.h"
#include "../common/input/schedule.h"
#include "flow_problem.h"

namespace ncfe::apps
{
  /**
   * The quantities that the `Output` section asks of a flow.
   */
  template <int dim>
  class FlowOutput
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    FlowOutput(const Parameters       &parameters,
               const FlowProblem<dim> &problem,
               const Mesh<dim>        &mesh);

    bool
    has_body() const
    {
      return !body.empty();
    }

    /**
     * Finds the function that is one on the body, and zero on the other walls.
     */
    void
    mark_body(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler);

    /**
     * The residual, tested with that function. It converges with twice the
     * order of the stress.
     */
    Tensor<1, dim>
    force_on_body(const GlobalVector &residual) const;

    /**
     * Whether the pressure varies by much more than the viscous stress.
     */
    bool
    pressure_dominates(const Mapping<dim>    &mapping,
                       const DoFHandler<dim> &dof_handler,
                       const GlobalVector    &solution) const;

    /**
     * Adds the largest forces, and the frequency of the lift.
     */
    void
    add_statistics(const Schedule       &schedule,
                   Report               &report,
                   CycleResult::Figures &quantities) const;

    void
    measure(const Mapping<dim>    &mapping,
            const DoFHandler<dim> &dof_handler,
            const GlobalVector    &solution,
            const Tensor<1, dim>  &force,
            CycleResult::Figures  &quantities) const;

  private:
    /**
     * That of the box around the body.
     */
    Tensor<1, dim>
    extent_of_body() const;

    const FlowProblem<dim> &problem;
    const Mesh<dim>        &mesh;

    std::set<types::boundary_id> body;
    const PointList<dim>         pressure_points;
    double                       force_unit;
    bool                         has_force_unit;

    /// The marking function in each component.
    std::array<GlobalVector, dim> marks;
  };

  /**
   * Records the largest net outflow of a cell, and the largest divergence at a
   * quadrature point.
   */
  template <int dim>
  void
  measure_mass_defect(const Mapping<dim>    &mapping,
                      const DoFHandler<dim> &dof_handler,
                      const GlobalVector    &solution,
                      CycleResult::Figures  &quantities);
} // namespace ncfe::apps

#endif
