#ifndef ncfe_flow_stream_solver_h
#define ncfe_flow_stream_solver_h

#include <ncfe/fe/fe_quad_morley.h>

#include "../common/output/probes.h"
#include "../common/solve/simulation.h"
#include "flow_problem.h"

namespace ncfe::apps
{
  /**
   * Stokes flow with FE_ParkSheen, which has no stable pressure. Its
   * divergence-free functions are the curls of the reduced Morley space, so
   * this finds the stream function $\psi$ there:
   * @f[
   *   \sum_K (\nu\nabla^2\psi, \nabla^2\varphi)_K
   *     = \sum_K (f, \mathrm{curl}\,\varphi)_K .
   * @f]
   */
  class StreamSolver : public Simulation<2>
  {
  public:
    StreamSolver(const Parameters &parameters, Report &report);

  private:
    const FiniteElement<2> &
    element() const override
    {
      return morley;
    }

    void
    constrain_boundary() override;

    void
    define_form() override;

    bool
    source_is_mostly_gradient() const;

    void
    solve() override;

    void
    take_curl(const FiniteElement<2> &component);

    void
    measure() override;

    double
    estimate_error() override;

    void
    add_graphics(DataOut<2> &data_out) const override;

    const FlowProblem<2>   problem;
    const Probes<2>        probes;
    const FE_QuadMorley<2> morley;

    DoFHandler<2> velocity_dofs;
    GlobalVector  velocity;
  };
} // namespace ncfe::apps

#endif
