#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/dofs/stream_boundary.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/numerics/discrete_curl.h>
#include <ncfe/solvers/multigrid.h>

#include "../common/solve/reduced_space.h"
#include "flow_output.h"
#include "stream_solver.h"

namespace ncfe::apps
{
  namespace
  {
    const std::string use_another_element =
      "FE_ParkSheen solves for a stream function, and serves Stokes flow in a "
      "domain without holes or inner walls, with the velocity "
      "given on all of its boundary. Use FE_RotatedQ1 or FE_LinTobiskaZhou.";
  } // namespace



  StreamSolver::StreamSolver(const Parameters &parameters, Report &report)
    : Simulation<2>(parameters, report, Equation::flow, true)
    , problem(parameters, mesh.boundaries, mesh.triangulation)
    , probes(parameters)
    , velocity_dofs(mesh.triangulation)
  {
    for (const char *path : {"Problem/Convection",
                             "Mesh/Adaptive",
                             "Output/Body",
                             "Output/Pressure difference",
                             "Discretization/Pressure degree",
                             "Discretization/Quadrature",
                             "Discretization/Load quadrature"})
      parameters.require(parameters.has_default_value(path),
                         path,
                         "it does not apply. " + use_another_element);
    for (const auto &[id, condition] : problem.conditions)
      AssertThrow(condition.prescribed.all() &&
                    !mesh.summary.boundaries.inner_ids.count(id),
                  ExcMessage(use_another_element));
  }



  void
  StreamSolver::constrain_boundary()
  {
    const double net_outflow = constrain_stream_function(
      dof_handler,
      [this](const types::boundary_id id, const Point<2> &point) {
        return problem.conditions.at(id).value_at(point);
      },
      constraints);
    problem.check_flux(net_outflow, mesh, report);
  }



  void
  StreamSolver::define_form()
  {
    using namespace Operators;
    const FEValuesExtractors::Scalar psi(0);
    form.cells().add(hessian(psi),
                     problem.viscosity_coefficient(),
                     hessian(psi));
    form.cells().add_load(gradient(psi), [this](const Site<2> &s) {
      return -cross_product_2d(problem.source_at(s));
    });
    assembler.set_quadrature(QGauss<2>(3));
  }



  void
  StreamSolver::solve()
  {
    warn_of_contrast("the solver for the stream function");
    warn_where_reduced_space_can_lock(mesh, report);
    GlobalVector psi = owned_vector();
    accept(solve_in_reduced_space(
             linear_solver,
             {dof_handler, constraints, matrix},
             [this]() {
               return Inverse::make<PreconditionMultigrid>(assembler);
             },
             psi,
             rhs),
           psi);

    try
      {
        take_curl(*discretization.fe);
      }
    catch (const ExcCurlOutsideSpace &)
      {
        take_curl(FE_LinTobiskaZhou<2>());
        report.warn("No divergence-free function of FE_ParkSheen has these "
                    "boundary values. The velocity has a small quadratic part, "
                    "and is still free of divergence.");
      }
  }



  void
  StreamSolver::take_curl(const FiniteElement<2> &component)
  {
    velocity_dofs.distribute_dofs(FESystem<2>(component, 2));
    GlobalVector owned(velocity_dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    discrete_curl(dof_handler, solution, velocity_dofs, owned, 1e-9);
    velocity.reinit(velocity_dofs.locally_owned_dofs(),
                    DoFTools::extract_locally_relevant_dofs(velocity_dofs),
                    MPI_COMM_WORLD);
    velocity = owned;
  }



  void
  StreamSolver::measure()
  {
    if (const auto &exact = problem.exact_solution; !exact.empty())
      measure_errors(velocity_dofs, velocity, {exact[0], exact[1]}, 1);
    measure_mass_defect(mapping, velocity_dofs, velocity, result.quantities);
    probes.measure(mapping,
                   velocity_dofs,
                   velocity,
                   component_names<2>("velocity"),
                   result.quantities);
  }



  double
  StreamSolver::estimate_error()
  {
    AssertThrow(false, ExcMessage(use_another_element));
    return 0;
  }



  void
  StreamSolver::add_graphics(DataOut<2> &data_out) const
  {
    data_out.add_data_vector(solution,
                             "stream_function",
                             DataOut<2>::type_dof_data);
    data_out.add_data_vector(
      velocity_dofs,
      velocity,
      "velocity",
      std::vector(2, DataComponentInterpretation::component_is_part_of_vector));
  }
} // namespace ncfe::apps
