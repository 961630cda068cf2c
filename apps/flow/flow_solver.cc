#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/grid/inner_faces.h>

#include "../common/mixed_form.h"
#include "flow_solver.h"
#include "mass_defect.h"

namespace ncfe::apps
{
  template <int dim>
  void
  FlowSolver<dim>::declare_parameters(Parameters &parameters)
  {
    Base::declare_parameters(parameters);
    FlowProblem<dim>::declare_parameters(parameters);
    parameters.declare("Solver/Max Newton steps",
                       "60",
                       "On one mesh, where Newton's method gives up.",
                       Patterns::Integer(1));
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
  FlowSolver<dim>::FlowSolver(const Parameters &parameters, Report &report)
    : Base(parameters, report, Equation::flow)
    , problem(parameters, this->mesh.boundaries, this->mesh.triangulation)
    , pressure_points(parameters, "Output/Pressure difference")
  {
    this->require_support(false,
                          "has no wall, so its velocity is known only up to a "
                          "constant. Prescribe the velocity on a boundary.");
    parameters.require(pressure_points.points.empty() ||
                         pressure_points.points.size() == 2,
                       "Output/Pressure difference",
                       "give two points, with ';' between them.");

    const MeshGroups &groups = this->mesh.summary.boundaries;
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
            body.push_back(id);
          }
    for (const types::boundary_id id : groups.inner_ids)
      parameters.require(!problem.conditions.count(id) ||
                           this->fe->base_element(1).n_dofs_per_face() == 0,
                         "Discretization/Element",
                         "its pressure cannot jump across the wall inside the "
                         "domain. Use FE_RotatedQ1 or FE_PiecewiseP2.");

    const Formula<dim> unit(parameters, "Output/Force unit");
    parameters.require(unit.is_constant() && unit({}) > 0,
                       "Output/Force unit",
                       "give a positive number.");
  }



  template <int dim>
  void
  FlowSolver<dim>::prepare_refinement()
  {
    if (problem.convection != 0)
      transfer.emplace(dof_handler)
        .prepare_for_coarsening_and_refinement(solution);
  }



  template <int dim>
  void
  FlowSolver<dim>::assemble_system()
  {
    this->assemble(0);
    find_closed_pieces();
  }



  template <int dim>
  void
  FlowSolver<dim>::find_closed_pieces()
  {
    FEFaceValues<dim> values(*this->discretization.fe,
                             QGauss<dim - 1>(2),
                             update_quadrature_points | update_normal_vectors |
                               update_JxW_values);
    const auto        reinit = [&](
      const typename Triangulation<dim>::cell_iterator &cell,
      const unsigned int                                f) -> const auto &
    {
      values.reinit(cell, f);
      return problem.conditions.at(boundary_id_of(cell->face(f)));
    };

    const auto lets_pass = [&](const auto &cell, const unsigned int f) {
      const auto  &condition = reinit(cell, f);
      const double tolerance = 1e-8 + internal::relative_rounding(cell);
      for (unsigned int c = 0; c < dim && condition.has_traction(); ++c)
        if (!condition.prescribed[c] &&
            std::abs(values.normal_vector(0)[c]) > tolerance)
          return true;
      return false;
    };
    const auto is_open = [&](const Cell &cell) {
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && lets_pass(cell, f))
          return true;
      return false;
    };
    this->closed_pieces = FloatingPiece<dim>::find(dof_handler,
                                                   constraints,
                                                   this->null_vectors.value(),
                                                   is_open,
                                                   dim,
                                                   std::not_fn(lets_pass));

    double gross = 0;
    this->for_each_boundary_face([&](const Cell &cell, const unsigned int f) {
      const auto &condition = reinit(cell, f);
      for (const unsigned int q : values.quadrature_point_indices())
        gross +=
          condition.value_at(values.quadrature_point(q)).norm() * values.JxW(q);
    });
    gross = Utilities::MPI::sum(gross, MPI_COMM_WORLD);

    for (const FloatingPiece<dim> &piece : this->closed_pieces)
      {
        if (const auto warning =
              problem.check_flux(piece.net_source(rhs) / this->pressure_unit,
                                 gross))
          report.warn(*warning, "flux");
        piece.remove_net_source(rhs);
      }
  }



  template <int dim>
  void
  FlowSolver<dim>::solve()
  {
    GlobalVector unknowns = this->owned_vector();
    if (problem.convection == 0)
      count_steps(this->solve_system(unknowns, true));
    else
      solve_by_continuation(unknowns);
    this->record_iterations(result.iterations);
    this->accept(unknowns);
  }



  template <int dim>
  void
  FlowSolver<dim>::solve_by_continuation(GlobalVector &unknowns)
  {
    newton_residuals.clear();
    n_newton_steps = 0;

    if (transfer)
      {
        transfer->interpolate(unknowns);
        transfer.reset();
        this->scale_pressure(unknowns, 1 / this->pressure_unit);
        constraints.set_zero(unknowns);
        if (solve_by_newton(unknowns, 1))
          return;
        unknowns = 0;
      }

    // From Stokes on, the convection grows by as much as Newton can take.
    solve_by_newton(unknowns, 0);
    for (double reached = 0, step = 1; reached < 1;)
      {
        const double theta = std::min(1., reached + step);
        if (GlobalVector trial(unknowns); solve_by_newton(trial, theta))
          {
            unknowns = trial;
            step     = 2 * (theta - reached);
            reached  = theta;
          }
        else
          step = (theta - reached) / 2;
      }
  }



  template <int dim>
  bool
  FlowSolver<dim>::solve_by_newton(GlobalVector &unknowns, const double theta)
  {
    GlobalVector scratch(unknowns);
    for (double first = 0, previous = std::numeric_limits<double>::infinity();;)
      {
        solution = this->completed(unknowns);
        this->assemble(theta);
        for (const FloatingPiece<dim> &piece : this->closed_pieces)
          piece.remove_net_source(rhs);

        const double residual = matrix.residual(scratch, unknowns, rhs);
        newton_residuals.push_back(residual);
        report.print("  Newton:   residual " + internal::describe(residual) +
                     (theta < 1 ? ", with the convection times " +
                                    internal::describe(theta) :
                                  ""));
        first = first > 0 ? first : residual;
        if (this->linear_solver.accepts(residual, matrix, unknowns, rhs) ||
            (theta < 1 && residual < 1e-2 * first))
          return true;
        if (!(residual < previous))
          return false;
        previous = residual;

        if (n_newton_steps++ == parameters.get_count("Solver/Max Newton steps"))
          throw SolverFailure(
            "Newton's method did not converge in " +
            parameters.get("Solver/Max Newton steps") +
            " steps. The residuals were " + describe_history(newton_residuals) +
            ". The mesh may be too coarse for this viscosity, or the flow may "
            "not be steady. Refine the mesh, or raise Problem/Viscosity or "
            "Solver/Max Newton steps.");
        count_steps(this->solve_system(unknowns, false, 1e-4));
      }
  }



  template <int dim>
  void
  FlowSolver<dim>::count_steps(const std::optional<unsigned int> n_steps)
  {
    if (n_steps)
      result.iterations = result.iterations.value_or(0) + *n_steps;
  }



  template <int dim>
  void
  FlowSolver<dim>::measure()
  {
    this->measure_vector_errors();
    auto &quantities = result.quantities;
    if (!body.empty())
      {
        const Tensor<1, dim> force =
          force_on_body() / Formula<dim>(parameters, "Output/Force unit")({});
        for (unsigned int c = 0; c < dim; ++c)
          quantities.emplace_back(c == 0 ? "drag" :
                                  c == 1 ? "lift" :
                                           "side_force",
                                  force[c]);
      }
    if (const auto p =
          PointValues<dim>(dof_handler, pressure_points).of(solution, dim);
        !p.empty())
      quantities.emplace_back("pressure_difference", p[0] - p[1]);
    measure_mass_defect(dof_handler, solution, quantities);
    if (problem.convection != 0)
      quantities.emplace_back("newton_steps", n_newton_steps);

    auto names = component_names<dim>("velocity");
    names.emplace_back("pressure");
    this->probes.measure(dof_handler, solution, names, quantities);
  }



  template <int dim>
  Tensor<1, dim>
  FlowSolver<dim>::force_on_body() const
  {
    // The residual, tested with a function that is one on the body and zero on
    // the other walls. It converges with twice the order of the stress.
    const FiniteElement<dim>              &fe = dof_handler.get_fe();
    const Functions::ConstantFunction<dim> one(1., dim + 1), zero(0., dim + 1);
    BoundaryFunctions<dim>                 indicator;
    for (const auto &[id, condition] : problem.conditions)
      if (condition.prescribed.any())
        indicator[id] = std::count(body.begin(), body.end(), id) ? &one : &zero;

    AffineConstraints<double> test;
    internal::reinit_constraints(test, dof_handler);
    this->mesh.make_constraints(dof_handler, test);
    interpolate_boundary_values_keeping_flux(dof_handler,
                                             indicator,
                                             test,
                                             fe.component_mask(
                                               FEValuesExtractors::Vector(0)));
    test.close();

    MixedForm<dim> form(problem, this->discretization, fe, 1);
    Vector<double> local(fe.n_dofs_per_cell()), residual(local);
    Tensor<1, dim> force;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(form.dofs);
          if (std::none_of(form.dofs.begin(),
                           form.dofs.end(),
                           [&](const auto dof) {
                             return test.is_inhomogeneously_constrained(dof);
                           }))
            continue;
          form.integrate(cell, problem.convection, solution);
          cell->get_dof_values(solution, local);
          form.matrix.residual(residual, local, form.rhs);
          for (unsigned int i = 0; i < local.size(); ++i)
            if (const unsigned int c = fe.system_to_component_index(i).first;
                c < dim)
              force[c] += test.get_inhomogeneity(form.dofs[i]) * residual[i];
        }
    return Utilities::MPI::sum(force, MPI_COMM_WORLD);
  }



  template <int dim>
  void
  FlowSolver<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    this->add_fields(data_out, "velocity");
  }



  template class FlowSolver<2>;
  template class FlowSolver<3>;
} // namespace ncfe::apps
