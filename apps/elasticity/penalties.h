#ifndef ncfe_elasticity_penalties_h
#define ncfe_elasticity_penalties_h

#include <ncfe/grid/slenderness.h>

#include "../common/output/report.h"
#include "elastic_problem.h"

namespace ncfe::apps
{
  /**
   * What gives Korn's inequality to elements that are continuous in the mean
   * alone: the hinge penalty, or with a number for `Jump penalty` one on the
   * whole jump.
   */
  template <int dim>
  class Penalty
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    Penalty(const Parameters          &parameters,
            const ElasticProblem<dim> &problem,
            const FiniteElement<dim>  &fe);

    void
    add_to(WeakForm<dim> &form, const Supports<dim> &supports) const;

    /**
     * Says where the element, with its penalty, bends or deforms wrongly.
     */
    void
    warn_of_locking(const Triangulation<dim> &tria,
                    const Slenderness        &slenderness,
                    Report                   &report) const;

  private:
    void
    add_jump_penalty(WeakForm<dim> &form, const Supports<dim> &supports) const;

    const ElasticProblem<dim> &problem;
    const FiniteElement<dim>  &fe;
    const bool                 is_needed;

    /// None for the hinge.
    std::optional<double> jump_factor;
  };
} // namespace ncfe::apps

#endif
