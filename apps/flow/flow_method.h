#ifndef ncfe_flow_flow_method_h
#define ncfe_flow_flow_method_h

#include <ncfe/forms/jump_stabilization.h>

#include "flow_problem.h"

namespace ncfe::apps
{
  /**
   * The variant of the weak form that the input chooses.
   */
  template <int dim>
  struct FlowMethod
  {
    static void
    declare_parameters(Parameters &parameters);

    FlowMethod(const Parameters         &parameters,
               const FlowProblem<dim>   &problem,
               const FiniteElement<dim> &fe,
               Report                   &report);

    /// Whether forces are tested with the reconstruction.
    bool is_pressure_robust = false;

    /// Whether `auto` would have them so, if the element allowed it.
    bool misses_robustness = false;

    std::optional<JumpStabilization<dim>> stabilization;
  };
} // namespace ncfe::apps

#endif
