#ifndef ncfe_elasticity_elastic_solver_h
#define ncfe_elasticity_elastic_solver_h

#include "../common/mixed_simulation.h"
#include "stress_output.h"

namespace ncfe::apps
{
  /**
   * Solves the equations of MixedForm for an ElasticProblem, on each mesh of a
   * sequence. Elements that need it get a JumpPenalty.
   */
  template <int dim>
  class ElasticSolver : public MixedSimulation<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    ElasticSolver(const Parameters &parameters, Report &report);

  private:
    using Base = MixedSimulation<dim>;
    using Base::constraints, Base::dof_handler;

    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    void
    make_matrix() override;

    void
    add_face_couplings(DynamicSparsityPattern &pattern) const override;

    void
    assemble_system() override;

    void
    solve() override;

    void
    measure() override;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    const ElasticProblem<dim> problem;
    const StressOutput<dim>   stresses;

    /// Zero if there is no penalty.
    double gamma = 0;
  };
} // namespace ncfe::apps

#endif
