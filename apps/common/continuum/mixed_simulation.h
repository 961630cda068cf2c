#ifndef ncfe_common_mixed_simulation_h
#define ncfe_common_mixed_simulation_h

#include <deal.II/fe/fe_system.h>

#include "../output/probes.h"
#include "../solve/simulation.h"
#include "saddle_solver.h"

namespace ncfe::apps
{
  /**
   * What flow and elasticity share: the element, the loads and boundary values
   * of a VectorProblem, and the output of its fields.
   */
  template <int dim>
  class MixedSimulation : public Simulation<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

  protected:
    using Base = Simulation<dim>;

    MixedSimulation(const Parameters &parameters,
                    Report           &report,
                    const Equation    equation);

    virtual const VectorProblem<dim> &
    data() const = 0;

    void
    define_form() override;

    /**
     * Adds to the form all but the source and the tractions.
     */
    virtual void
    add_terms(const double pressure_unit) = 0;

    /**
     * Solves the assembled system, precisely if the materials need that.
     */
    SolverOutcome
    solve_linear(GlobalVector &unknowns);

    /**
     * The unknowns of #solver for a solution without ghost entries.
     */
    GlobalVector
    as_unknowns(GlobalVector owned) const;

    /**
     * Takes the unknowns of #solver, and frees that unless time goes on.
     */
    void
    finish(const SolverOutcome &outcome, GlobalVector &unknowns);

    /**
     * Records errors and probes. @p names has one entry per component to probe.
     */
    void
    measure_fields(const std::vector<std::string> &names,
                   const DerivedFields<dim>       *derived = nullptr);

    void
    add_fields(DataOut<dim> &data_out, const std::string &name) const;

    const std::unique_ptr<FESystem<dim>> fe;
    const FEValuesExtractors::Vector     u{0};
    const FEValuesExtractors::Scalar     p{dim};
    std::unique_ptr<SaddleSolver<dim>>   solver;

    /// What loads are tested with.
    Operator<1> tested = Operators::value(u);

    /// On the present mesh.
    Supports<dim> supports;

  private:
    const FiniteElement<dim> &
    element() const override
    {
      return *fe;
    }

    void
    constrain_boundary() override;



    double
    estimate_error() override;

    const Probes<dim> probes;
  };
} // namespace ncfe::apps

#endif
