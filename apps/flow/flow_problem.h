#ifndef ncfe_flow_flow_problem_h
#define ncfe_flow_flow_problem_h

#include <ncfe/solvers/floating_parts.h>

#include "../common/continuum/vector_problem.h"
#include "../common/output/report.h"
#include "../common/setup/mesh.h"
#include "../common/solve/linear_solver.h"

namespace ncfe::apps
{
  /**
   * $\partial_t u + (u\cdot\nabla)u - \nabla\cdot\sigma = f$ and
   * $\nabla\cdot u = 0$, with or without each of the first two terms.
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
      const auto nu = this->positive_jet(viscosity, point, with_derivatives);
      return {nu, has_symmetric_stress ? nu : Jet<dim, 1>(0.), 0.};
    }

    double
    viscosity_at(const Point<dim> &point) const
    {
      return viscosity.positive_at(point);
    }

    Coefficient<dim>
    viscosity_coefficient() const
    {
      return as_coefficient<dim>(viscosity.is_constant(),
                                 [this](const Point<dim> &p) {
                                   return viscosity_at(p);
                                 });
    }

    std::set<types::boundary_id>
    outflow_ids() const;

    /**
     * Throws if a part has no wall, or the pressure of @p fe cannot jump across
     * one.
     */
    void
    check_walls(const Parameters         &parameters,
                const Mesh<dim>          &mesh,
                const FiniteElement<dim> &fe) const;

    /**
     * The parts of the mesh that have no outflow.
     */
    std::vector<FloatingPart<dim>>
    find_closed_parts(const Mapping<dim>              &mapping,
                      const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const NullVectors               &null_vectors) const;

    /**
     * Throws or warns if a closed domain has this @p net outflow.
     */
    void
    check_flux(const double net, const Mesh<dim> &mesh, Report &report) const;

    bool has_symmetric_stress;

  private:
    void
    require_solenoidal(const Parameters         &parameters,
                       const Triangulation<dim> &tria) const;

    const Formula<dim> viscosity;
  };
} // namespace ncfe::apps

#endif
