#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/base/collective.h>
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
      "FE_ParkSheen solves for a stream function, and serves steady Stokes "
      "flow in a "
      "domain without holes or inner walls, with the velocity "
      "given on all of its boundary. Use FE_RotatedQ1 or FE_LinTobiskaZhou.";
  } // namespace



  StreamSolver::StreamSolver(const Parameters &parameters, Report &report)
    : Simulation<2>(parameters, report, Equation::flow, true)
    , problem(parameters, mesh.boundaries, mesh.triangulation)
    , probes(parameters)
    , velocity_dofs(mesh.triangulation)
  {
    parameters.require(schedule.is_steady(),
                       "Time/End",
                       "it does not apply. " + use_another_element);
    parameters.require(
      !problem.has_symmetric_stress,
      "Problem/Stress",
      "it is symmetric, as a varying viscosity needs, but a stream function "
      "has the gradient form only. Use FE_RotatedQ1 or FE_LinTobiskaZhou.");
    parameters.require(parameters.get("Discretization/Pressure robust") !=
                         "true",
                       "Discretization/Pressure robust",
                       "a stream function has no reconstruction. Use "
                       "FE_RotatedQ1 or FE_LinTobiskaZhou.");
    for (const char *path : {"Problem/Convection",
                             "Discretization/Stabilization",
                             "Output/Stream function",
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



  bool
  StreamSolver::source_is_mostly_gradient() const
  {
    // Around a cell, a gradient has no circulation.
    const QGauss<1>     rule(3);
    std::vector<double> sums(3);
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            Site<2> site;
            double  circulation = 0;
            for (const unsigned int f : cell->face_indices())
              for (unsigned int q = 0; q < rule.size(); ++q)
                {
                  const Point<2> &start =
                    cell->vertex(GeometryInfo<2>::face_to_cell_vertices(f, 0));
                  const auto edge =
                    cell->vertex(GeometryInfo<2>::face_to_cell_vertices(f, 1)) -
                    start;
                  site.point = start + rule.point(q)[0] * edge;
                  circulation += (f == 1 || f == 2 ? 1 : -1) * rule.weight(q) *
                                 (problem.source_at(site) * edge);
                }
            site.point = cell->center();
            sums[0] += cell->measure();
            sums[1] += cell->measure() * problem.source_at(site).norm();
            sums[2] += std::abs(circulation);
          }
    });
    Utilities::MPI::sum(sums, MPI_COMM_WORLD, sums);
    return std::sqrt(sums[0]) * sums[2] < 0.5 * sums[1];
  }



  void
  StreamSolver::solve()
  {
    warn_of_contrast("the solver for the stream function");
    warn_where_reduced_space_can_lock(mesh, report);
    if (problem.has_source() && source_is_mostly_gradient())
      report.warn(
        "The source is mostly a gradient, and FE_ParkSheen is not pressure "
        "robust, so it drives a false flow. Use FE_RotatedQ1 or "
        "FE_LinTobiskaZhou.");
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
