#ifndef ncfe_flow_fluid_h
#define ncfe_flow_fluid_h

#include <ncfe/numerics/solution_transfer.h>
#include <ncfe/solvers/stream_function.h>

#include "../common/continuum/mixed_simulation.h"
#include "flow_method.h"
#include "flow_output.h"
#include "step_solver.h"

namespace ncfe::apps
{
  /**
   * Solves for a FlowProblem, and reports its results. A subclass brings the
   * weak form.
   */
  template <int dim>
  class Fluid : public MixedSimulation<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

  protected:
    using Base = MixedSimulation<dim>;
    using Base::assembler, Base::dof_handler, Base::form, Base::matrix,
      Base::mapping, Base::mesh, Base::report, Base::rhs, Base::solver,
      Base::stepper, Base::u, Base::p;

    Fluid(const Parameters &parameters, Report &report);

    const FlowProblem<dim> problem;
    const FlowMethod<dim>  method;

    /// What the coarse levels of multigrid are made of.
    WeakForm<dim> plain_form;

    /// The terms of a steady flow that continuation scales.
    std::vector<Term> convection;

    /// See SolverNewton::set_share.
    double newton_share = 1;

  private:
    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    void
    prepare_refinement() override;

    void
    define_form() override;

    void
    assemble_system() override;

    /**
     * Adds the stabilization to the form once it acts on some face, since it
     * makes the matrix three times as large.
     */
    void
    stabilize_if_needed(const GlobalVector &velocity);

    void
    solve() override;

    SolverOutcome
    solve_by_newton(GlobalVector &unknowns);

    void
    measure() override;

    void
    add_statistics() override;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    FlowOutput<dim> output;
    Assembler<dim>  plain_assembler;

    /// The stabilization alone, for the speed of #probed.
    WeakForm<dim>  probe_form;
    Assembler<dim> probe_assembler;
    GlobalVector   probed;
    bool           is_stabilized = false;

    std::optional<StepSolver<dim>>                     step_solver;
    std::optional<SolutionTransfer<dim, GlobalVector>> transfer;
    std::optional<StreamFunction>                      stream_function;
    unsigned int                                       n_newton_steps = 0;
    Tensor<1, dim>                                     force;
  };
} // namespace ncfe::apps

#endif
