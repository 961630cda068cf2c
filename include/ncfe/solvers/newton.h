#ifndef ncfe_solvers_newton_h
#define ncfe_solvers_newton_h

#include <ncfe/base/solver_failure.h>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace ncfe
{
  /**
   * Newton's method for a family of problems $F(x,\theta) = 0$, of which that
   * with $\theta = 0$ is linear and that with $\theta = 1$ is wanted. For flow,
   * $\theta$ is the factor of the convection.
   * @code
   * ncfe::SolverNewton<VectorType> newton;
   * newton.linearize = [&](const VectorType &x, const double theta) {
   *   convection.set_factor(theta);
   *   ...                                 // assemble at x
   *   return matrix.residual(scratch, x, rhs);
   * };
   * newton.solve_step   = [&](VectorType &x) { ... };
   * newton.is_converged = [&](const VectorType &, const double residual) {
   *   return residual < 1e-10 * rhs.l2_norm();
   * };
   * newton.solve(x);
   * @endcode
   *
   * It tries these in turn:
   * 1. Newton's steps, each halved until the residual falls.
   * 2. With #set_share, steps that lean towards Picard's while the residual is
   *    large. They take over as soon as a whole Newton step is too long.
   * 3. Continuation: $\theta$ rises from zero in steps that adapt, and each
   *    problem starts from the line through the last two solutions.
   *
   * With distributed vectors, all ranks must call solve().
   */
  template <typename VectorType>
  class SolverNewton
  {
  public:
    /**
     * Prepares a step from an iterate, and returns the norm of $F(x,\theta)$.
     */
    std::function<double(const VectorType &, double theta)> linearize;

    /**
     * Replaces the iterate of the last linearize() by the next one.
     */
    std::function<void(VectorType &)> solve_step;

    /**
     * Takes the arguments and the result of the last linearize().
     */
    std::function<bool(const VectorType &, double residual)> is_converged;

    /**
     * Optional. Sets the factor, for the next calls of #linearize, of the part
     * of the derivative that Picard's iteration lacks. For convection that is
     * $(\delta u\cdot\nabla)u$. It must be one at first.
     */
    std::function<void(double)> set_share;

    unsigned int max_steps = 60;

    /**
     * Starts from @p x if that @p is_near the solution, and else from zero. The
     * last linearize() is at the solution. Throws SolverFailure after
     * #max_steps.
     */
    void
    solve(VectorType &x, const bool is_near = false)
    {
      n_steps = 0;
      residuals.clear();
      if (is_near && take_newton_steps(x, 1, 0.25))
        return;

      x = 0;
      take_newton_steps(x, 0, 0.25);
      const VectorType linear_solution(x);
      if (take_newton_steps(x, 1, set_share ? 1 : 0.25) ||
          (set_share && take_blended_steps(x)))
        return;
      x = linear_solution;
      continue_from(x);
    }

    /**
     * The calls of #solve_step in the last solve().
     */
    unsigned int
    last_step() const
    {
      return n_steps;
    }

    /**
     * The residual before each of those.
     */
    const std::vector<double> &
    get_history_data() const
    {
      return residuals;
    }

  private:
    void
    step_from(VectorType &x, const double residual)
    {
      residuals.push_back(residual);
      if (n_steps++ == max_steps)
        throw SolverFailure("Newton's method did not converge in " +
                            std::to_string(max_steps) + " steps.");
      solve_step(x);
    }

    /**
     * If it fails, @p x is the last iterate that was accepted.
     */
    bool
    take_newton_steps(VectorType &x, const double theta, const double shortest)
    {
      double       residual = linearize(x, theta);
      const double enough   = theta < 1 ? residual / 10 : 0;
      for (unsigned int n_shortened = 0;
           !(residual < enough) && !is_converged(x, residual);)
        {
          const VectorType start(x);
          step_from(x, residual);
          for (double length = 1;; length /= 2)
            {
              const double next = linearize(x, theta);
              if (next < (1 - length / 10) * residual || is_converged(x, next))
                {
                  residual = next;
                  n_shortened += length < 1;
                  break;
                }
              if (length <= shortest || n_shortened >= 4)
                {
                  x = start;
                  return false;
                }
              x.sadd(0.5, 0.5, start);
            }
        }
      return true;
    }

    /**
     * While eddies move to their place, the residual may rise a little.
     */
    bool
    take_blended_steps(VectorType &x)
    {
      double share = 0.5, caution = 4;
      set_share(share);
      double       residual = linearize(x, 1), least = residual;
      const double first = residual;
      for (unsigned int n_stalled = 0; !is_converged(x, residual);)
        {
          if (const double wanted =
                std::max(0.5, 1 - caution * residual / first);
              wanted != share)
            {
              set_share(share = wanted);
              linearize(x, 1);
            }
          const VectorType start(x);
          step_from(x, residual);
          const double most = 1.2 * residual;
          residual          = linearize(x, 1);
          for (unsigned int k = 0; k < 2 && !(residual < most); ++k)
            {
              x.sadd(0.5, 0.5, start);
              residual = linearize(x, 1);
            }

          n_stalled             = residual < least ? 0 : n_stalled + 1;
          least                 = std::min(least, residual);
          const bool has_jumped = !(residual < 3 * least);
          if (n_stalled == 5 || (has_jumped && share == 0.5))
            {
              set_share(1);
              return false;
            }
          if (has_jumped)
            {
              x        = start;
              residual = linearize(x, 1);
              caution *= 2;
            }
        }
      set_share(1);
      return true;
    }

    void
    continue_from(VectorType &x)
    {
      VectorType slope(x);
      slope = 0;
      for (double reached = 0, step = 0.125; reached < 1;)
        {
          const double theta = reached + 1.3 * step > 1 ? 1 : reached + step;
          step               = theta - reached;
          VectorType trial(x);
          trial.add(step, slope);
          const unsigned int before = n_steps;
          if (!take_newton_steps(trial, theta, 0.25))
            {
              step /= reached > 0 ? 2 : 4;
              continue;
            }
          slope = trial;
          slope.sadd(1 / step, -1 / step, x);
          x       = trial;
          reached = theta;
          step *= n_steps - before <= 2 ? 2 : 1;
        }
    }

    unsigned int        n_steps = 0;
    std::vector<double> residuals;
  };
} // namespace ncfe

#endif
