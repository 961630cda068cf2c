#include <ncfe/base/messages.h>
#include <ncfe/fe/integration.h>
#include <ncfe/solvers/newton.h>

#include <boost/algorithm/string/join.hpp>

#include "fluid.h"

namespace ncfe::apps
{
  template <int dim>
  void
  Fluid<dim>::declare_parameters(Parameters &parameters)
  {
    Base::declare_parameters(parameters);
    FlowProblem<dim>::declare_parameters(parameters);
    FlowMethod<dim>::declare_parameters(parameters);
    Schedule::declare_parameters(parameters);
    parameters.declare("Solver/Max Newton steps",
                       "60",
                       "On one mesh, where Newton's method gives up.",
                       Patterns::Integer(1));
    FlowOutput<dim>::declare_parameters(parameters);
  }



  template <int dim>
  Fluid<dim>::Fluid(const Parameters &parameters, Report &report)
    : Base(parameters, report, Equation::flow)
    , problem(parameters, mesh.boundaries, mesh.triangulation)
    , method(parameters, problem, *this->fe, report)
    , output(parameters, problem, mesh)
    , plain_assembler(plain_form, dof_handler, this->constraints)
    , probe_assembler(probe_form, dof_handler, this->constraints)
  {
    problem.check_walls(parameters, mesh, *this->fe);
    for (Assembler<dim> *other : {&plain_assembler, &probe_assembler})
      this->discretization.rule.apply_fixed_rule(*other);
    if (!method.is_pressure_robust)
      return;

    // The quadrature error of a gradient is no gradient, and is divided by the
    // viscosity.
    this->tested               = Operators::reconstruction(u);
    Assembler<dim> &for_source = this->separate_the_source();
    this->discretization.rule.apply_fixed_rule(for_source);
    for_source.set_quadrature(default_quadrature(*this->fe,
                                                 problem.has_constant_source() ?
                                                   5 :
                                                 dim == 2 ? 9 :
                                                            7));
  }



  template <int dim>
  void
  Fluid<dim>::prepare_refinement()
  {
    stream_function.reset();
    step_solver.reset();
    if (!convection.empty())
      transfer.emplace(mapping, dof_handler)
        .prepare_for_coarsening_and_refinement(this->solution);
  }



  template <int dim>
  void
  Fluid<dim>::define_form()
  {
    plain_form = probe_form = {};
    convection.clear();
    is_stabilized = false;
    Base::define_form();
    step_solver.emplace(*solver, matrix, plain_assembler);
    if (method.stabilization)
      {
        // Newton's method overshoots, and a steady flow bears more.
        JumpStabilization<dim> probe = *method.stabilization;
        probe.least_peclet_number *= stepper ? 1 : 1.5;
        probe.add_to(probe_form, u, KnownField<dim>(dof_handler, probed));
      }

    solver->closed_parts = problem.find_closed_parts(
      mapping, dof_handler, this->constraints, this->null_vectors.value());
    output.mark_body(mapping, dof_handler);
  }



  template <int dim>
  void
  Fluid<dim>::stabilize_if_needed(const GlobalVector &velocity)
  {
    if (is_stabilized || !method.stabilization)
      return;
    probed                = velocity;
    GlobalVector diagonal = this->owned_vector();
    probe_assembler.assemble_diagonal(diagonal);
    if (diagonal.linfty_norm() == 0)
      return;

    report.print("  Note:     convection outweighs viscosity in some cells, so "
                 "jumps are penalized.");
    JumpStabilization<dim> stabilization = *method.stabilization;
    if (stepper)
      stabilization.add_to(form, u, stepper->prediction());
    else
      {
        // With slow eddies left out, a coarse mesh has several steady flows.
        stabilization.least_peclet_number /= 4;
        for (const Term &term : stabilization.add_to(form, u))
          convection.push_back(term);
      }
    is_stabilized = true;
    probe_assembler.reinit();
    this->make_matrix();
  }



  template <int dim>
  void
  Fluid<dim>::assemble_system()
  {
    if (stepper)
      stabilize_if_needed(stepper->get_prediction());
    Base::assemble_system();
  }



  template <int dim>
  void
  Fluid<dim>::solve()
  {
    stream_function.reset();
    for (const FloatingPart<dim> &part : solver->closed_parts)
      problem.check_flux(part.net_source(rhs) / solver->pressure_unit,
                         mesh,
                         report);
    solver->remove_net_flux(rhs);

    GlobalVector  unknowns = this->owned_vector();
    SolverOutcome outcome;
    if (stepper)
      {
        this->warn_of_contrast("a time step");
        unknowns = this->as_unknowns(stepper->get_prediction());
        outcome  = step_solver.value().solve_time_step(unknowns,
                                                      rhs,
                                                      stepper->get_factor());
      }
    else
      outcome = convection.empty() ? this->solve_linear(unknowns) :
                                     solve_by_newton(unknowns);
    for (const FloatingPart<dim> &part : solver->closed_parts)
      part.match_mean(
        [&, &exact = problem.exact_solution](const Point<dim> &x) {
          return exact.empty() ? 0. : exact[dim](x) / solver->pressure_unit;
        },
        unknowns);

    if (output.has_body())
      force = output.force_on_body(
        this->residual_at_constraints(this->completed(unknowns)));
    this->finish(outcome, unknowns);
  }



  template <int dim>
  SolverOutcome
  Fluid<dim>::solve_by_newton(GlobalVector &unknowns)
  {
    this->warn_of_contrast("Newton's method");
    SolverNewton<GlobalVector> newton;
    std::string                progress;
    newton.max_steps = this->parameters.get_count("Solver/Max Newton steps");
    newton.linearize = [&](const GlobalVector &iterate, const double theta) {
      GlobalVector scratch = this->completed(iterate);
      if (theta > 0)
        stabilize_if_needed(scratch);
      for (const Term &term : convection)
        term.set_factor(theta);
      assembler.linearize_at(scratch);
      plain_assembler.linearize_at(scratch);
      this->reassemble();
      solver->remove_net_flux(rhs);

      GlobalVector difference = this->owned_vector();
      const double residual   = matrix.residual(difference, iterate, rhs);
      progress =
        "  Newton:   residual " + describe(residual) +
        (theta < 1 ? ", with the convection times " + describe(theta) : "");
      return residual;
    };
    newton.set_share    = [this](const double share) { newton_share = share; };
    newton.is_converged = [&](const GlobalVector &iterate,
                              const double        residual) {
      return solver->accepts(residual, matrix, iterate, rhs);
    };

    std::set<std::string>       names;
    std::optional<unsigned int> n_linear_steps;
    newton.solve_step = [&](GlobalVector &iterate) {
      const SolverOutcome outcome =
        step_solver.value().solve_newton_step(iterate, rhs);
      names.insert(outcome.solver);
      if (outcome.n_steps)
        {
          n_linear_steps = n_linear_steps.value_or(0) + *outcome.n_steps;
          progress +=
            ", then " + std::to_string(*outcome.n_steps) + " linear steps";
        }
      report.print(progress);
    };

    // The last mesh's solution is the best start.
    const bool has_start = transfer.has_value();
    if (has_start)
      {
        transfer->interpolate(unknowns);
        transfer.reset();
        unknowns = this->as_unknowns(unknowns);
      }
    try
      {
        newton.solve(unknowns, has_start);
      }
    catch (const SolverFailure &failure)
      {
        if (newton.last_step() <= newton.max_steps)
          throw;
        throw SolverFailure(
          message_of(failure) + " The residuals were " +
          describe_history(newton.get_history_data()) +
          ". The mesh may be too coarse for this viscosity, or the flow may "
          "not be steady. Refine the mesh, set Time/End, or raise "
          "Solver/Max Newton steps.");
      }
    report.print(progress);
    n_newton_steps = newton.last_step();
    return {names.empty() ? "Newton" : "Newton, " + boost::join(names, " and "),
            n_linear_steps};
  }



  template <int dim>
  void
  Fluid<dim>::measure()
  {
    auto &quantities = this->result.quantities;
    output.measure(mapping, dof_handler, this->solution, force, quantities);
    if (!convection.empty())
      quantities.emplace_back("newton_steps", n_newton_steps);

    auto names = component_names<dim>("velocity");
    names.emplace_back("pressure");
    this->measure_fields(names);
    if (this->is_in_passing)
      return;

    if (method.misses_robustness &&
        output.pressure_dominates(mapping, dof_handler, this->solution))
      report.warn(
        "The source is mostly a gradient, and this pair of elements is not "
        "pressure robust: the error of the pressure, over the viscosity, may "
        "drive a false flow. Use FE_RotatedQ1 or FE_PiecewiseP2, with "
        "Pressure degree = auto.");
    if constexpr (dim == 2)
      if (this->parameters.get_bool("Output/Stream function"))
        {
          const StreamFunction &psi =
            stream_function.emplace(mapping, dof_handler, this->solution);
          quantities.insert(quantities.end(),
                            {{"min_stream_function", psi.minimum},
                             {"max_stream_function", psi.maximum}});
        }
  }



  template <int dim>
  void
  Fluid<dim>::add_statistics()
  {
    output.add_statistics(this->schedule, report, this->result.quantities);
  }



  template <int dim>
  void
  Fluid<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    this->add_fields(data_out, "velocity");
    if constexpr (dim == 2)
      if (stream_function && !stepper)
        data_out.add_data_vector(stream_function->dof_handler,
                                 stream_function->values,
                                 "stream_function");
  }



  template class Fluid<2>;
  template class Fluid<3>;
} // namespace ncfe::apps
