#ifndef ncfe_common_simulation_time_h
#define ncfe_common_simulation_time_h

// The members of Simulation that take time steps.

#include <deal.II/base/timer.h>

#include <ncfe/base/messages.h>
#include <ncfe/numerics/interpolate.h>

#include "simulation.h"

namespace ncfe::apps
{
  template <int dim>
  void
  Simulation<dim>::start_from_initial_value()
  {
    const std::string         path = "Problem/Initial value";
    const unsigned int        n    = element().n_components() > 1 ? dim : 1;
    std::vector<Formula<dim>> formulas;
    if (!parameters.has_default_value(path))
      {
        formulas = Formula<dim>::list(parameters, path);
        parameters.require(formulas.size() == n,
                           path,
                           "it has " + std::to_string(formulas.size()) +
                             " component(s). Give " + std::to_string(n) +
                             ", with ';' between them.");
      }
    else if (!parameters.has_default_value("Problem/Exact solution"))
      formulas = Formula<dim>::list(parameters, "Problem/Exact solution");

    GlobalVector initial = owned_vector();
    ncfe::interpolate(mapping,
                      dof_handler,
                      FormulaFunction<dim>(formulas, element().n_components()),
                      initial);
    mesh_constraints.distribute(initial);
    stepper.value().start(0, initial);
  }



  template <int dim>
  void
  Simulation<dim>::start_from_checkpoint()
  {
    const RunRecord        &record = report.get_record();
    typename Stepper::State state{record.time, record.last_step, {}, {}};
    report.checkpoint().load(dof_handler,
                             {&state.solution, &state.older_solution});
    stepper.value().resume(state);
    solution                    = state.solution;
    result                      = record.present;
    parameters.get_clock()->now = record.time;
    report.print("  Resumed:  at t = " + describe(record.time) +
                 ", after step " + std::to_string(record.n_steps));
    report.rewrite_history();
  }



  template <int dim>
  void
  Simulation<dim>::take_step(const double time)
  {
    const unsigned int most_iterations = result.iterations.value_or(0);
    parameters.get_clock()->now        = time;
    is_in_passing                      = true;
    stepper.value().begin_step(time);
    timed("setup", [this]() {
      if (parameters.get_clock()->is_read)
        make_constraints();
    });
    timed("assembly", [this]() { assemble(); });
    timed("solve", [this]() { solve(); });

    GlobalVector owned = owned_vector();
    owned              = solution;
    stepper.value().end_step(owned);
    result.errors = result.quantities = {};
    measure();
    forces.reset();
    is_in_passing = false;

    const CycleResult of_step = result;
    if (most_iterations > result.iterations.value_or(0))
      result.iterations = most_iterations;
    report.finish_step(time, schedule.end, of_step);
  }



  template <int dim>
  void
  Simulation<dim>::evolve()
  {
    const auto &state = stepper.value().get_state();
    if (std::exchange(report.resumes, false))
      start_from_checkpoint();
    else
      start_from_initial_value();

    while (state.time < schedule.end)
      {
        const double from = state.time, to = schedule.next_time(from);
        take_step(to);

        // No file is touched before the input has proved good.
        if (from == 0 && report.wants_graphics())
          {
            solution = state.older_solution;
            write_graphics(0.);
            solution = state.solution;
          }
        const bool saves =
          from == 0 || schedule.is_due(schedule.checkpoint_interval, from, to);
        if (saves)
          {
            result.errors = result.quantities = {};
            measure();
          }
        if (report.wants_graphics() &&
            schedule.is_due(schedule.output_interval, from, to))
          write_graphics(to);
        if (saves)
          report.checkpoint().save(report.text_of_checkpoint(result,
                                                             state.last_step),
                                   dof_handler,
                                   {&state.solution, &state.older_solution});
        forces.reset();
      }
    add_statistics();
  }
} // namespace ncfe::apps

#endif
