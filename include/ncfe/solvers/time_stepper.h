#ifndef ncfe_solvers_time_stepper_h
#define ncfe_solvers_time_stepper_h

#include <ncfe/forms/weak_form.h>

namespace ncfe
{
  /**
   * Steps of second order in time, by the backward differentiation formula
   * BDF2. With equal steps that is
   * @f[
   *   \partial_t u \approx \frac{3u - 4u^n + u^{n-1}}{2\Delta t}.
   * @f]
   * The first step is backward Euler's. This is the heat equation:
   * @code
   * ncfe::TimeStepper<dim, VectorType> stepper(dof_handler);
   * form.cells().add(gradient(u), kappa, gradient(u));
   * stepper.add_derivative(form.cells(), value(u));
   *
   * stepper.start(0, solution);
   * for (unsigned int n = 1; n <= n_steps; ++n)
   *   {
   *     stepper.begin_step(n * dt);
   *     ...                               // assemble, solve, distribute
   *     stepper.end_step(solution);
   *   }
   * @endcode
   * Steps may differ in length, but should not keep growing by more than 2.4
   * times. The vectors have no ghost entries. This object must outlive the
   * forms that it is in.
   */
  template <int dim, typename VectorType>
  class TimeStepper
  {
  public:
    /**
     * All that the next step depends on, as for a checkpoint.
     */
    struct State
    {
      /// Before the first step, #last_step is zero.
      double     time = 0, last_step = 0;
      VectorType solution, older_solution;
    };

    explicit TimeStepper(const DoFHandler<dim> &dof_handler)
      : known_part_field(dof_handler, known_part)
      , predicted_field(dof_handler, predicted)
    {}

    TimeStepper(const TimeStepper &) = delete;

    /**
     * Adds $\int c\,S\partial_t u\cdot Sv$ for the operator $S$. The
     * @p capacity $c$ is a callable of a Site.
     */
    template <int rank, typename Capacity>
    void
    add_derivative(const typename WeakForm<dim>::Region &region,
                   const Operator<rank>                 &op,
                   const Capacity                       &capacity)
    {
      terms.push_back(region.add(op, capacity, op).set_name("capacity"));
      const internal::Integrand<dim> load =
        internal::integrand_of_callable<dim>(
          [capacity](const Site<dim> &site, const auto &known) {
            return capacity(site) * known;
          },
          known_part_field[op]);
      region.add_load(op, load).set_name("last time step");
    }

    /**
     * The same for $c = 1$.
     */
    template <int rank>
    void
    add_derivative(const typename WeakForm<dim>::Region &region,
                   const Operator<rank>                 &op)
    {
      terms.push_back(region.add(op, 1., op).set_name("time derivative"));
      region.add_load(op, known_part_field[op]).set_name("last time step");
    }

    void
    start(const double time, const VectorType &initial_value)
    {
      resume({time, 0, initial_value, initial_value});
    }

    void
    resume(const State &saved)
    {
      state = saved;
      next_time.reset();
    }

    /**
     * Sets the terms, and prediction(), for the step to this @p time.
     */
    void
    begin_step(const double time)
    {
      AssertThrow(state.solution.size() > 0,
                  ExcMessage("Call start() before the first time step."));
      const double step = time - state.time;
      AssertThrow(step > 0,
                  ExcMessage("A time step must end later than it begins. Pass "
                             "begin_step() the time of its end."));
      const double ratio = state.last_step > 0 ? step / state.last_step : 0;

      factor = (1 + 2 * ratio) / (1 + ratio) / step;
      for (const Term &term : terms)
        term.set_factor(factor);
      known_part = predicted = state.solution;
      known_part.sadd((1 + ratio) / step,
                      -ratio * ratio / (1 + ratio) / step,
                      state.older_solution);
      predicted.sadd(1 + ratio, -ratio, state.older_solution);
      next_time = time;
    }

    /**
     * Takes the solution at the time of begin_step(), with its constraints
     * applied.
     */
    void
    end_step(const VectorType &solution)
    {
      AssertThrow(next_time,
                  ExcMessage("Call begin_step() before end_step()."));
      state.older_solution.swap(state.solution);
      state.solution  = solution;
      state.last_step = *next_time - state.time;
      state.time      = *next_time;
      next_time.reset();
    }

    /**
     * The line through the last two solutions, at the end of the step. It is a
     * start for an iterative solver.
     */
    const VectorType &
    get_prediction() const
    {
      return predicted;
    }

    /**
     * The same for a form. With it as the velocity that carries, convection is
     * linear in each step, and still of second order.
     */
    const KnownField<dim> &
    prediction() const
    {
      return predicted_field;
    }

    /**
     * That of the mass matrix in this step: $3/(2\Delta t)$ with equal steps.
     */
    double
    get_factor() const
    {
      return factor;
    }

    const State &
    get_state() const
    {
      return state;
    }

  private:
    State                 state;
    std::optional<double> next_time;
    double                factor = 0;

    VectorType            known_part, predicted;
    const KnownField<dim> known_part_field, predicted_field;

    /// Those with the unknown.
    std::vector<Term> terms;
  };
} // namespace ncfe

#endif
