#ifndef ncfe_flow_flow_problem_h
#define ncfe_flow_flow_problem_h

#include "../common/vector_problem.h"

namespace ncfe::apps
{
  /**
   * $(u\cdot\nabla)u - \nabla\cdot(\nu\nabla u) + \nabla p = f$ and
   * $\nabla\cdot u = 0$, with or without the first term.
   */
  template <int dim>
  class FlowProblem : public VectorProblem<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    FlowProblem(const Parameters                   &parameters,
                const std::vector<BoundarySection> &sections,
                const Triangulation<dim>           &tria);

    typename VectorProblem<dim>::Law
    law_at(const types::material_id,
           const Point<dim> &point,
           const bool        with_derivatives = false) const override
    {
      return {this->positive_jet(viscosity, point, with_derivatives), 0., 0.};
    }

    /**
     * Throws if a closed domain has this net outflow. @p gross is the integral
     * of the speed over the boundary. Returns a warning, or nothing.
     */
    std::optional<std::string>
    check_flux(const double net, const double gross) const;

    const Formula<dim> viscosity;

  private:
    void
    require_solenoidal(const Parameters         &parameters,
                       const Triangulation<dim> &tria) const;

    const bool has_circles;
  };
} // namespace ncfe::apps

#endif
