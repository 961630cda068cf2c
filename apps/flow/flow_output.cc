#include <deal.II/dofs/dof_tools.h>

#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/warp_correction.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/point_values.h>

#include "flow_output.h"

namespace ncfe::apps
{
  template <int dim>
  void
  FlowOutput<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare_names(
      "Output/Body",
      "",
      "The boundary ids or names on which to report drag and lift.");
    parameters.declare(
      "Output/Force unit",
      "1",
      "Drag and lift are divided by this. For coefficients, it is U^2 L / 2, "
      "and then gives the speed U for the Strouhal number.");
    parameters.declare("Output/Pressure difference",
                       "",
                       "Two points, as in '0.15, 0.2; 0.25, 0.2'.");
    parameters.declare("Output/Stream function",
                       "false",
                       "In 2D: whether to compute it, and report its extremes.",
                       Patterns::Bool());
  }



  template <int dim>
  FlowOutput<dim>::FlowOutput(const Parameters       &parameters,
                              const FlowProblem<dim> &problem,
                              const Mesh<dim>        &mesh)
    : problem(problem)
    , mesh(mesh)
    , pressure_points(parameters, "Output/Pressure difference")
  {
    parameters.require(pressure_points.points.empty() ||
                         pressure_points.points.size() == 2,
                       "Output/Pressure difference",
                       "give two points, with ';' between them.");

    const MeshGroups &groups = mesh.summary.boundaries;
    if (const std::string path = "Output/Body";
        !parameters.has_default_value(path))
      for (const ListedGroup &listed :
           read_group_list(parameters, path, parameters.get(path), groups))
        for (const types::boundary_id id : listed.group->ids)
          {
            parameters.require(problem.conditions.count(id) &&
                                 problem.conditions.at(id).prescribed.all(),
                               path,
                               "the velocity is not prescribed on the id " +
                                 groups.describe(id) + ". Name walls only.");
            body.insert(id);
          }

    const Formula<dim> unit(parameters, "Output/Force unit");
    parameters.require(unit.is_constant() && unit({}) > 0,
                       "Output/Force unit",
                       "give a positive number.");
    force_unit     = unit({});
    has_force_unit = !parameters.has_default_value("Output/Force unit");
    parameters.require(dim == 2 ||
                         !parameters.get_bool("Output/Stream function"),
                       "Output/Stream function",
                       "only a plane flow has one. Remove it.");
  }



  template <int dim>
  void
  FlowOutput<dim>::mark_body(const Mapping<dim>    &mapping,
                             const DoFHandler<dim> &dof_handler)
  {
    if (body.empty())
      return;
    const FiniteElement<dim>              &fe = dof_handler.get_fe();
    const Functions::ConstantFunction<dim> one(1., dim + 1), zero(0., dim + 1);
    BoundaryFunctions<dim>                 indicator;
    for (const auto &[id, condition] : problem.conditions)
      if (condition.prescribed.any())
        indicator[id] = body.count(id) ? &one : &zero;

    AffineConstraints<double> test;
    reinit_constraints(test, dof_handler);
    mesh.make_constraints(mapping, dof_handler, test);
    interpolate_boundary_values_keeping_flux(mapping,
                                             dof_handler,
                                             indicator,
                                             test,
                                             fe.component_mask(
                                               FEValuesExtractors::Vector(0)));
    test.close();

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    for (unsigned int c = 0; c < dim; ++c)
      {
        marks[c].reinit(owned, MPI_COMM_WORLD);
        for (const auto dof : DoFTools::extract_dofs(
               dof_handler, fe.component_mask(FEValuesExtractors::Scalar(c))))
          marks[c].begin()[owned.index_within_set(dof)] =
            test.get_inhomogeneity(dof);
      }
  }



  template <int dim>
  Tensor<1, dim>
  FlowOutput<dim>::force_on_body(const GlobalVector &residual) const
  {
    Tensor<1, dim> force;
    for (unsigned int c = 0; c < dim; ++c)
      force[c] = -(marks[c] * residual);
    return force;
  }



  template <int dim>
  bool
  FlowOutput<dim>::pressure_dominates(const Mapping<dim>    &mapping,
                                      const DoFHandler<dim> &dof_handler,
                                      const GlobalVector    &solution) const
  {
    FEValues<dim>               values(mapping,
                         dof_handler.get_fe(),
                         default_quadrature(dof_handler.get_fe()),
                         update_values | update_gradients |
                           update_quadrature_points | update_JxW_values);
    std::vector<Tensor<2, dim>> gradients(values.n_quadrature_points);
    std::vector<double>         pressures(values.n_quadrature_points);

    // The integrals of 1, p and p^2 over the viscosity, and the dissipation.
    std::vector<double> sums(4);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          values[FEValuesExtractors::Vector(0)].get_function_gradients(
            solution, gradients);
          values[FEValuesExtractors::Scalar(dim)].get_function_values(
            solution, pressures);
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const double nu =
                problem.viscosity_at(values.quadrature_point(q));
              for (int power = 0; power < 3; ++power)
                sums[power] +=
                  std::pow(pressures[q], power) / nu * values.JxW(q);
              sums[3] += nu * gradients[q].norm_square() * values.JxW(q);
            }
        }
    Utilities::MPI::sum(sums, MPI_COMM_WORLD, sums);
    return sums[2] - sums[1] * sums[1] / sums[0] > 100 * sums[3];
  }



  template <int dim>
  Tensor<1, dim>
  FlowOutput<dim>::extent_of_body() const
  {
    std::vector<double> bounds(2 * dim, std::numeric_limits<double>::lowest());
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (cell->is_locally_owned() && body.count(boundary_id_of(face)))
          for (const unsigned int v : face->vertex_indices())
            for (unsigned int k = 0; k < 2 * dim; ++k)
              bounds[k] =
                std::max(bounds[k], (k % 2 ? 1 : -1) * face->vertex(v)[k / 2]);
    Utilities::MPI::max(bounds, MPI_COMM_WORLD, bounds);

    Tensor<1, dim> extent;
    for (unsigned int d = 0; d < dim; ++d)
      extent[d] = bounds[2 * d] + bounds[2 * d + 1];
    return extent;
  }



  template <int dim>
  void
  FlowOutput<dim>::add_statistics(const Schedule       &schedule,
                                  Report               &report,
                                  CycleResult::Figures &quantities) const
  {
    if (body.empty())
      return;
    const RunRecord &record  = report.get_record();
    const auto       samples = [&](const std::string &name) {
      return record.history.samples(name,
                                    record.cycles.size(),
                                    schedule.statistics_from);
    };
    if (samples("drag").empty())
      return report.warn("Time/Statistics from is after Time/End, so there are "
                         "no statistics yet.");
    for (const std::string name : {"drag", "lift"})
      {
        const Sample top = find_maximum(samples(name));
        quantities.insert(quantities.end(),
                          {{"max_" + name, top.value},
                           {"time_of_max_" + name, top.time}});
      }

    const double frequency = find_frequency(samples("lift")).value_or(0);
    if (frequency == 0)
      report.print("  Note:     the lift has no whole period in the "
                   "statistics, so its frequency counts as zero.");
    quantities.emplace_back("lift_frequency", frequency);

    // The force unit is half the square of the speed, times the frontal area.
    const Tensor<1, dim> extent = extent_of_body();
    const double         area   = extent[1] * (dim == 3 ? extent[dim - 1] : 1);
    if (has_force_unit)
      quantities.emplace_back("strouhal",
                              frequency * extent[1] *
                                std::sqrt(area / (2 * force_unit)));
    else
      report.print("  Note:     the Strouhal number needs the speed. Set "
                   "Output/Force unit.");
  }



  template <int dim>
  void
  FlowOutput<dim>::measure(const Mapping<dim>    &mapping,
                           const DoFHandler<dim> &dof_handler,
                           const GlobalVector    &solution,
                           const Tensor<1, dim>  &force,
                           CycleResult::Figures  &quantities) const
  {
    for (unsigned int c = 0; c < dim && !body.empty(); ++c)
      quantities.emplace_back(c == 0 ? "drag" :
                              c == 1 ? "lift" :
                                       "side_force",
                              force[c] / force_unit);
    if (const auto p = PointValues<dim>(mapping,
                                        dof_handler,
                                        pressure_points.points,
                                        pressure_points.name)
                         .of(solution, dim);
        !p.empty())
      quantities.emplace_back("pressure_difference", p[0] - p[1]);
    measure_mass_defect(mapping, dof_handler, solution, quantities);
  }



  template <int dim>
  void
  measure_mass_defect(const Mapping<dim>    &mapping,
                      const DoFHandler<dim> &dof_handler,
                      const GlobalVector    &solution,
                      CycleResult::Figures  &quantities)
  {
    const FiniteElement<dim>   &fe     = dof_handler.get_fe();
    const FiniteElement<dim>   &scalar = fe.base_element(0);
    FEValues<dim>               values(mapping,
                         scalar,
                         default_quadrature(scalar),
                         update_gradients | update_JxW_values);
    std::vector<Tensor<1, dim>> corrections,
      velocities(scalar.n_dofs_per_cell());
    Vector<double> dofs(fe.n_dofs_per_cell());

    double of_cells = 0, at_points = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          compute_warp_corrections(values, corrections);
          cell->get_dof_values(solution, dofs);
          double outflow = 0;
          for (const unsigned int i : values.dof_indices())
            for (unsigned int c = 0; c < dim; ++c)
              velocities[i][c] = dofs[fe.component_to_system_index(c, i)];
          for (const unsigned int q : values.quadrature_point_indices())
            {
              double divergence = 0;
              for (const unsigned int i : values.dof_indices())
                {
                  divergence += velocities[i] * values.shape_grad(i, q);
                  outflow += velocities[i] * corrections[i] * values.JxW(q);
                }
              outflow += divergence * values.JxW(q);
              at_points = std::max(at_points, std::abs(divergence));
            }
          of_cells = std::max(of_cells, std::abs(outflow));
        }
    quantities.emplace_back("mass_defect",
                            Utilities::MPI::max(of_cells, MPI_COMM_WORLD));
    quantities.emplace_back("max_divergence",
                            Utilities::MPI::max(at_points, MPI_COMM_WORLD));
  }



  template class FlowOutput<2>;
  template class FlowOutput<3>;
  template void
  measure_mass_defect(const Mapping<2> &,
                      const DoFHandler<2> &,
                      const GlobalVector &,
                      CycleResult::Figures &);
} // namespace ncfe::apps
