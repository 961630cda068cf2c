#include <deal.II/fe/fe_q.h>

#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/dofs/slip_constraints.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/fe/stokes_pairs.h>

#include <list>

#include "mixed_simulation.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim>
    std::unique_ptr<FESystem<dim>>
    make_system(const Parameters         &parameters,
                const FiniteElement<dim> &scalar,
                const Equation            equation)
    {
      const std::string path    = "Discretization/Pressure degree";
      const bool        is_auto = parameters.has_default_value(path);
      parameters.require(is_auto ||
                           Patterns::Integer(0).match(parameters.get(path)),
                         path,
                         "write auto, or an integer from 0 up.");

      const bool is_lagrange_solid = equation == Equation::elasticity &&
                                     dynamic_cast<const FE_Q<dim> *>(&scalar);
      const bool is_named =
        !parameters.has_default_value("Discretization/Element");

      // The usual displacement method, for comparison.
      if (is_lagrange_solid && is_named && is_auto)
        return std::make_unique<FESystem<dim>>(scalar, dim);

      std::unique_ptr<FiniteElement<dim>> pressure;
      parameters.attribute_to(is_auto ? "Discretization/Element" : path, [&]() {
        pressure = is_auto ?
                     make_pressure_element(scalar) :
                     make_pressure_element(scalar, parameters.get_count(path));
      });

      // A finer projection of the divergence gains no order, and stiffens the
      // body.
      if (const unsigned int m = element_traits(scalar).complete_degree;
          equation == Equation::elasticity && is_auto && pressure->degree >= m)
        pressure = make_pressure_element(scalar, m - 1);

      // A pressure must be free to jump between materials.
      if (is_lagrange_solid && !is_named)
        pressure = std::make_unique<FE_DGPUnmapped<dim>>(pressure->degree);
      return std::make_unique<FESystem<dim>>(scalar, dim, *pressure, 1);
    }
  } // namespace



  template <int dim>
  void
  MixedSimulation<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      "Discretization/Pressure degree",
      "auto",
      "'auto' is the highest degree that is stable with the element; in "
      "elasticity, at most that of its gradients.");
    Probes<dim>::declare_parameters(parameters);
  }



  template <int dim>
  MixedSimulation<dim>::MixedSimulation(const Parameters &parameters,
                                        Report           &report,
                                        const Equation    equation)
    : Base(parameters, report, equation)
    , fe(make_system(parameters, *this->discretization.fe, equation))
    , probes(parameters)
  {
    parameters.require(!this->discretization.load_rule,
                       "Discretization/Load quadrature",
                       "one rule serves all terms here. Remove it.");
    this->discretization.rule.apply_fixed_rule(this->assembler);
    this->mesh.require_memory_for(*fe);

    const unsigned int m =
      element_traits(*this->discretization.fe).complete_degree;
    if (const unsigned int k =
          fe->base_element(fe->n_base_elements() - 1).degree;
        k + 1 < m)
      report.warn("With a pressure of degree " + std::to_string(k) +
                  ", the order in H1 is " + std::to_string(k + 1) + ", not " +
                  std::to_string(m) +
                  ". FE_PiecewiseP2, and FE_HuZhangMoment of degree 2, 4 or 6, "
                  "keep their order.");
  }



  template <int dim>
  void
  MixedSimulation<dim>::constrain_boundary()
  {
    for (unsigned int c = 0; c < dim; ++c)
      {
        std::list<FormulaFunction<dim>> functions;
        BoundaryFunctions<dim>          prescribed;
        for (const auto &[id, condition] : data().conditions)
          if (condition.prescribed[c])
            prescribed[id] =
              &functions.emplace_back(condition.value, fe->n_components());
        interpolate_boundary_values_keeping_flux(
          this->mapping,
          this->dof_handler,
          prescribed,
          this->constraints,
          fe->component_mask(FEValuesExtractors::Scalar(c)));
      }

    const Triangulation<dim> &tria = this->mesh.triangulation;
    if (!this->is_in_passing)
      supports = data().supports_on(tria);
    if (!supports.walls)
      return;
    make_slip_constraints(
      this->mapping, this->dof_handler, u, *supports.walls, this->constraints);
    if (supports.walls->n_kinks() > 2 && tria.n_global_levels() > 1)
      this->report.warn("A slip wall is a polygon, and refinement keeps its "
                        "kinks, which hinder the sliding. If it stands for a "
                        "curve, name it in Mesh/Circular boundaries, or use a "
                        "mesh of second order.");
  }



  template <int dim>
  void
  MixedSimulation<dim>::define_form()
  {
    const VectorProblem<dim> &problem = data();
    solver = std::make_unique<SaddleSolver<dim>>(problem,
                                                 this->discretization,
                                                 this->mesh,
                                                 this->dof_handler,
                                                 this->constraints,
                                                 this->linear_solver,
                                                 supports.walls != nullptr,
                                                 this->schedule.step);
    add_terms(solver->pressure_unit);

    this->source_form()
      .cells()
      .add_load(tested,
                [&](const Site<dim> &s) {
                  return problem.model.weight(s.point) * problem.source_at(s);
                })
      .set_name("source");
    std::set<types::boundary_id> loaded;
    for (const auto &[id, condition] : problem.conditions)
      if (condition.has_traction())
        loaded.insert(id);
    this->form.boundary(loaded)
      .add_load(tested,
                [&](const Site<dim> &s) {
                  return problem.model.weight(s.point) *
                         problem.traction_at(
                           problem.conditions.at(s.boundary_id), s);
                })
      .set_name("traction");
  }



  template <int dim>
  SolverOutcome
  MixedSimulation<dim>::solve_linear(GlobalVector &unknowns)
  {
    this->assembler.reinit();
    if (!PreciseSolver<dim>::is_needed(this->dof_handler,
                                       this->constraints,
                                       diagonal_of(this->matrix)))
      return solver->solve(this->matrix, unknowns, this->rhs);
    return solver->make_precise(this->assembler, this->matrix)
      .solve(this->matrix,
             solver->preconditioner_for(this->matrix),
             unknowns,
             this->assemble_loads());
  }



  template <int dim>
  GlobalVector
  MixedSimulation<dim>::as_unknowns(GlobalVector owned) const
  {
    solver->scale_pressure(owned, 1 / solver->pressure_unit);
    this->null_vectors.value().remove_from(owned);
    this->constraints.set_zero(owned);
    return owned;
  }



  template <int dim>
  void
  MixedSimulation<dim>::finish(const SolverOutcome &outcome,
                               GlobalVector        &unknowns)
  {
    solver->scale_pressure(unknowns, solver->pressure_unit);
    if (!this->stepper)
      solver.reset();
    this->accept(outcome, unknowns);
  }



  template <int dim>
  void
  MixedSimulation<dim>::measure_fields(const std::vector<std::string> &names,
                                       const DerivedFields<dim> *const derived)
  {
    probes.measure(this->mapping,
                   this->dof_handler,
                   this->solution,
                   names,
                   this->result.quantities,
                   derived);
    const auto &exact = data().exact_solution;
    if (!exact.empty())
      this->measure_errors(this->dof_handler,
                           this->solution,
                           {exact.begin(), exact.begin() + dim},
                           1);
    if (exact.size() > dim)
      this->measure_errors(
        this->dof_handler, this->solution, {exact[dim]}, 0, dim, "pressure_");
  }



  template <int dim>
  double
  MixedSimulation<dim>::estimate_error()
  {
    const VectorProblem<dim> &problem = data();
    SystemErrorEstimator<dim> estimator(this->mapping, this->dof_handler);
    estimator.set_law_by_site(
      [&](const Site<dim> &s, const bool with_derivatives) {
        return problem.discrete_law(s, *fe, with_derivatives);
      });
    estimator.set_convection(problem.convection);
    estimator.set_axisymmetric(problem.model.is_axisymmetric);
    estimator.set_load(
      [&](const Site<dim> &s) { return problem.source_at(s); });
    for (const auto &entry : problem.conditions)
      estimator.set_condition(entry.first,
                              {[&](const Site<dim> &s) {
                                 return entry.second.value_at(s.point);
                               },
                               entry.second.prescribed,
                               [&](const Site<dim> &s) {
                                 return problem.traction_at(entry.second, s);
                               },
                               entry.second.slips,
                               problem.is_outflow(entry.second)});
    return estimator.estimate(this->solution, this->indicators);
  }



  template <int dim>
  void
  MixedSimulation<dim>::add_fields(DataOut<dim>      &data_out,
                                   const std::string &name) const
  {
    using namespace DataComponentInterpretation;
    std::vector<std::string> names(dim, name);
    std::vector              kinds(dim, component_is_part_of_vector);
    names.resize(fe->n_components(), "pressure");
    kinds.resize(fe->n_components(), component_is_scalar);
    data_out.add_data_vector(this->solution,
                             names,
                             DataOut<dim>::type_dof_data,
                             kinds);
  }



  template class MixedSimulation<2>;
  template class MixedSimulation<3>;
} // namespace ncfe::apps
