#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/warp_correction.h>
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
      "Drag and lift are divided by this. For coefficients, it is U^2 L / 2.");
    parameters.declare("Output/Pressure difference",
                       "",
                       "Two points, as in '0.15, 0.2; 0.25, 0.2'.");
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
    force_unit = unit({});
  }



  template <int dim>
  Tensor<1, dim>
  FlowOutput<dim>::force_on_body(const WeakForm<dim>       &form,
                                 const Discretization<dim> &discretization,
                                 const DoFHandler<dim>     &dof_handler,
                                 const GlobalVector        &iterate) const
  {
    if (body.empty())
      return {};
    const FiniteElement<dim>              &fe = dof_handler.get_fe();
    const Functions::ConstantFunction<dim> one(1., dim + 1), zero(0., dim + 1);
    BoundaryFunctions<dim>                 indicator;
    for (const auto &[id, condition] : problem.conditions)
      if (condition.prescribed.any())
        indicator[id] = body.count(id) ? &one : &zero;

    AffineConstraints<double> test;
    reinit_constraints(test, dof_handler);
    mesh.make_constraints(discretization.mapping, dof_handler, test);
    interpolate_boundary_values_keeping_flux(discretization.mapping,
                                             dof_handler,
                                             indicator,
                                             test,
                                             fe.component_mask(
                                               FEValuesExtractors::Vector(0)));
    test.close();

    const AffineConstraints<double> none;
    Assembler<dim>                  assembler(form, dof_handler, none);
    discretization.rule.apply_fixed_rule(assembler);
    GlobalVector residual(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    assembler.linearize_at(iterate);
    assembler.assemble_residual(residual);

    Tensor<1, dim> force;
    for (unsigned int c = 0; c < dim; ++c)
      for (const auto dof : DoFTools::extract_dofs(
             dof_handler, fe.component_mask(FEValuesExtractors::Scalar(c))))
        force[c] -= test.get_inhomogeneity(dof) * std::as_const(residual)[dof];
    return Utilities::MPI::sum(force, MPI_COMM_WORLD);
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
    std::vector<Tensor<1, dim>> corrections;
    Vector<double>              dofs(fe.n_dofs_per_cell());

    double of_cells = 0, at_points = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          compute_warp_corrections(values, corrections);
          cell->get_dof_values(solution, dofs);
          double outflow = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            {
              double divergence = 0;
              for (const unsigned int i : values.dof_indices())
                for (unsigned int c = 0; c < dim; ++c)
                  {
                    const double u = dofs[fe.component_to_system_index(c, i)];
                    divergence += u * values.shape_grad(i, q)[c];
                    outflow += u * corrections[i][c] * values.JxW(q);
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
