#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include "flow_problem.h"

namespace ncfe::apps
{
  template <int dim>
  void
  FlowProblem<dim>::declare_parameters(Parameters &parameters)
  {
    VectorProblem<dim>::declare_parameters(parameters, "velocity", "outflow");
    parameters.declare(
      "Problem/Viscosity",
      "1",
      "The kinematic viscosity nu. The stress is nu grad u - p I.");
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
    , has_circles(!parameters.has_default_value("Mesh/Circular boundaries"))
  {
    if (!this->exact_solution.empty())
      require_solenoidal(parameters, tria);
  }



  template <int dim>
  void
  FlowProblem<dim>::require_solenoidal(const Parameters         &parameters,
                                       const Triangulation<dim> &tria) const
  {
    const QGauss<dim> samples(2);
    double            divergence = 0, gradient = 0;
    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      const internal::GeometryReader<dim> geometry(
        internal::linear_mapping<dim>());
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const Point<dim> &unit : samples.get_points())
            {
              const FieldJets<dim> u =
                this->exact_at(geometry(cell).real_point(unit));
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
                         internal::describe(divergence) +
                         ". Give an incompressible flow.");
  }



  template <int dim>
  std::optional<std::string>
  FlowProblem<dim>::check_flux(const double net, const double gross) const
  {
    if (!this->has_given_values || std::abs(net) <= 1e-10 * gross)
      return {};
    const std::string finding =
      std::string("The prescribed velocities give a closed domain the net ") +
      (net > 0 ? "outflow " : "inflow ") + internal::describe(std::abs(net)) +
      ".";

    // A polygon has another flux than the circle that it stands for.
    AssertThrow(std::abs(net) <= (has_circles ? 1e-2 : 1e-5) * gross,
                ExcMessage(finding +
                           " An incompressible flow has none. Balance them, or "
                           "make a boundary an outflow."));
    return finding + " It is spread over the cells.";
  }



  template class FlowProblem<2>;
  template class FlowProblem<3>;
} // namespace ncfe::apps
