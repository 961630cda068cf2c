#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/rigid_motions.h>

#include "../common/input/schedule.h"
#include "flow_problem.h"

namespace ncfe::apps
{
  template <int dim>
  void
  FlowProblem<dim>::declare_parameters(Parameters &parameters)
  {
    VectorProblem<dim>::declare_parameters(parameters, "velocity", "outflow");
    parameters.declare("Problem/Viscosity", "1", "The kinematic viscosity nu.");
    parameters.declare_choice(
      "Problem/Stress",
      {"auto", "gradient", "symmetric"},
      "nu grad u - p I, or that plus nu grad u transposed. 'auto' is symmetric "
      "where the viscosity varies in space. An outflow's condition is on the "
      "first.");
    parameters.declare("Problem/Convection",
                       "false",
                       "True for Navier-Stokes, false for Stokes.",
                       Patterns::Bool());
  }



  template <int dim>
  FlowProblem<dim>::FlowProblem(const Parameters                   &parameters,
                                const std::vector<BoundarySection> &sections,
                                const Triangulation<dim>           &tria)
    : VectorProblem<dim>(parameters,
                         sections,
                         "velocity",
                         true,
                         parameters.get_bool("Problem/Convection"))
    , viscosity(parameters, "Problem/Viscosity")
  {
    has_symmetric_stress = parameters.has_default_value("Problem/Stress") ?
                             viscosity.varies_in_space() :
                             parameters.get("Problem/Stress") == "symmetric";
    if (this->exact_solution.empty())
      return;

    // A flow may start from rest.
    const Schedule schedule(parameters);
    const auto    &clock = parameters.get_clock();
    for (const double share : {0.37, 1.})
      {
        if (clock)
          clock->now = share * schedule.end;
        require_solenoidal(parameters, tria);
        if (!clock)
          break;
      }
  }



  template <int dim>
  std::set<types::boundary_id>
  FlowProblem<dim>::outflow_ids() const
  {
    std::set<types::boundary_id> ids;
    for (const auto &[id, condition] : this->conditions)
      if (this->is_outflow(condition))
        ids.insert(id);
    return ids;
  }



  template <int dim>
  void
  FlowProblem<dim>::require_solenoidal(const Parameters         &parameters,
                                       const Triangulation<dim> &tria) const
  {
    const QGauss<dim> samples(2);
    double            divergence = 0, gradient = 0;
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const Point<dim> &unit : samples.get_points())
            {
              const FieldJets<dim> u =
                this->exact_at(CellGeometry<dim>(cell).real_point(unit));
              divergence = std::max(divergence, std::abs(u.divergence()));
              for (const auto &row : u.gradient)
                for (const auto &entry : row)
                  gradient = std::max(gradient, std::abs(entry.value));
            }
    });
    divergence = Utilities::MPI::max(divergence, MPI_COMM_WORLD);
    parameters.require(divergence <=
                         1e-12 +
                           1e-6 * Utilities::MPI::max(gradient, MPI_COMM_WORLD),
                       "Problem/Exact solution",
                       "the divergence of its velocity reaches " +
                         describe(divergence) +
                         ". Give an incompressible flow.");
  }



  template <int dim>
  void
  FlowProblem<dim>::check_walls(const Parameters         &parameters,
                                const Mesh<dim>          &mesh,
                                const FiniteElement<dim> &fe) const
  {
    // The term on curved slip walls takes the energy of a rotation away.
    const MeshParts<dim> parts(mesh.triangulation);
    const Supports<dim>  supports = this->supports_on(mesh.triangulation);
    const auto           loose =
      find_free_motions(parts,
                        supports,
                        supports.walls || has_symmetric_stress ?
                          MotionKinds::all :
                          MotionKinds::translations);
    AssertThrow(loose.empty() || parameters.get_clock(),
                ExcMessage(
                  "The part around " + describe(parts.point_in(loose[0].part)) +
                  " has no wall to brake it, so its velocity is known only up "
                  "to a " +
                  (supports.walls ? "rigid motion" : "constant") +
                  ". Prescribe the velocity on a boundary."));
    for (const types::boundary_id id : mesh.summary.boundaries.inner_ids)
      parameters.require(!this->conditions.count(id) ||
                           fe.base_element(1).n_dofs_per_face() == 0,
                         "Discretization/Element",
                         "its pressure cannot jump across the wall inside the "
                         "domain. Use FE_RotatedQ1 or FE_PiecewiseP2.");
  }



  template <int dim>
  std::vector<FloatingPart<dim>>
  FlowProblem<dim>::find_closed_parts(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const NullVectors               &null_vectors) const
  {
    const FE_Nothing<dim> no_element;
    FEFaceValues<dim>     values(mapping,
                             no_element,
                             QGauss<dim - 1>(2),
                             update_normal_vectors);
    const auto            lets_pass =
      [&](const typename Triangulation<dim>::cell_iterator &cell,
          const unsigned int                                f) {
        const auto &condition =
          this->conditions.at(boundary_id_of(cell->face(f)));
        const double tolerance = 1e-8 + relative_rounding(cell);
        values.reinit(cell, f);
        for (unsigned int c = 0; c < dim && condition.has_traction(); ++c)
          if (!condition.prescribed[c] &&
              std::abs(values.normal_vector(0)[c]) > tolerance)
            return true;
        return false;
      };
    const auto is_open = [&](const auto &cell) {
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && lets_pass(cell, f))
          return true;
      return false;
    };
    return FloatingPart<dim>::find(mapping,
                                   dof_handler,
                                   constraints,
                                   null_vectors,
                                   is_open,
                                   dim,
                                   std::not_fn(lets_pass));
  }



  template <int dim>
  void
  FlowProblem<dim>::check_flux(const double     net,
                               const Mesh<dim> &mesh,
                               Report          &report) const
  {
    if (!this->has_given_values)
      return;

    // The integral of the speed over the boundary.
    const FE_Nothing<dim> no_element;
    FEFaceValues<dim>     values(no_element,
                             QGauss<dim - 1>(2),
                             update_quadrature_points | update_JxW_values);
    double                gross = 0;
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && has_boundary_id(cell->face(f)))
            {
              const auto &condition =
                this->conditions.at(boundary_id_of(cell->face(f)));
              values.reinit(cell, f);
              for (const unsigned int q : values.quadrature_point_indices())
                gross += condition.value_at(values.quadrature_point(q)).norm() *
                         values.JxW(q);
            }
    });
    gross = Utilities::MPI::sum(gross, MPI_COMM_WORLD);
    if (std::abs(net) <= 1e-10 * gross)
      return;

    const std::string finding =
      std::string("The prescribed velocities give a closed domain the net ") +
      (net > 0 ? "outflow " : "inflow ") + describe(std::abs(net)) + ".";

    // A polygon has another flux than the circle that it stands for.
    AssertThrow(std::abs(net) <= (mesh.shape.is_curved ? 1e-2 : 1e-5) * gross,
                ExcMessage(finding +
                           " An incompressible flow has none. Balance them, or "
                           "make a boundary an outflow."));
    report.warn(finding + " It is spread over the cells.", "flux");
  }



  template class FlowProblem<2>;
  template class FlowProblem<3>;
} // namespace ncfe::apps
