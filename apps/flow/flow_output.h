#ifndef ncfe_flow_flow_output_h
#define ncfe_flow_flow_output_h

#include "../common/input/point_list.h"
#include "../common/setup/discretization.h"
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

    /**
     * The residual of @p form, tested with a function that is one on the body
     * and zero on the other walls. It converges with twice the order of the
     * stress.
     */
    Tensor<1, dim>
    force_on_body(const WeakForm<dim>       &form,
                  const Discretization<dim> &discretization,
                  const DoFHandler<dim>     &dof_handler,
                  const GlobalVector        &iterate) const;

    void
    measure(const Mapping<dim>    &mapping,
            const DoFHandler<dim> &dof_handler,
            const GlobalVector    &solution,
            const Tensor<1, dim>  &force,
            CycleResult::Figures  &quantities) const;

  private:
    const FlowProblem<dim> &problem;
    const Mesh<dim>        &mesh;

    std::set<types::boundary_id> body;
    const PointList<dim>         pressure_points;
    double                       force_unit;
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
