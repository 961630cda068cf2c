#ifndef ncfe_elasticity_solid_h
#define ncfe_elasticity_solid_h

#include <ncfe/grid/slenderness.h>
#include <ncfe/solvers/free_body.h>

#include "../common/continuum/mixed_simulation.h"
#include "stress_output.h"

namespace ncfe::apps
{
  /**
   * The two analyses of an elastic body, static and of its vibrations. A
   * subclass brings the stiffness.
   */
  template <int dim>
  class Solid : public MixedSimulation<dim>
  {
  protected:
    using Base = MixedSimulation<dim>;

    Solid(const Parameters &parameters, Report &report);

    /**
     * Lets a body that is not held vibrate too.
     */
    void
    shift_spectrum();

    const ElasticProblem<dim> problem;

    /// Of the present mesh.
    Slenderness slenderness;

  private:
    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    bool
    is_axisymmetric() const override
    {
      return problem.model.is_axisymmetric;
    }

    void
    pin_free_motions() override;

    void
    solve() override;

    void
    solve_static(PreciseSolver<dim> &precise);

    void
    solve_vibrations(PreciseSolver<dim> &precise);

    /**
     * Throws or warns if the loads would accelerate the body.
     */
    void
    check_balance(const GlobalVector &loads) const;

    /**
     * Gives the solution the exact one's rigid motion, or none.
     */
    void
    fix_rigid_motion();

    /**
     * Whether factors would cost more than GMRES with this many @p solves.
     */
    bool
    prefers_iteration(const unsigned int solves) const;

    /**
     * Both slow the auxiliary space, and a slender body has small factors.
     */
    bool
    is_slender() const
    {
      return slenderness.length > 20 * slenderness.thickness;
    }

    bool
    has_thin_cells() const
    {
      return slenderness.aspect_ratio > 4;
    }

    void
    measure() override;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    const StressOutput<dim>      stresses;
    WeakForm<dim>                inertia;
    std::optional<FreeBody<dim>> body;
    double                       shift = 0;
  };
} // namespace ncfe::apps

#endif
