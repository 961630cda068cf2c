#ifndef ncfe_common_mixed_simulation_h
#define ncfe_common_mixed_simulation_h

#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "floating_pieces.h"
#include "probes.h"
#include "simulation.h"
#include "vector_laplacian.h"

namespace ncfe::apps
{
  /**
   * What flow and elasticity share: the system of MixedForm, and its solvers.
   */
  template <int dim>
  class MixedSimulation : public Simulation<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

  protected:
    using Base = Simulation<dim>;
    using typename Base::Cell;

    MixedSimulation(const Parameters &parameters,
                    Report           &report,
                    const Equation    equation);

    virtual const VectorProblem<dim> &
    data() const = 0;

    const FiniteElement<dim> &
    element() const override
    {
      return *fe;
    }

    /**
     * Throws if the boundary leaves a translation free, or with
     * @p counts_rotations a rigid motion.
     */
    void
    require_support(const bool         counts_rotations,
                    const std::string &complaint) const;

    void
    constrain_boundary() override;

    void
    make_matrix() override;

    /**
     * Adds entries to those of the cells.
     */
    virtual void
    add_face_couplings(DynamicSparsityPattern &) const
    {}

    /**
     * Replaces the matrix and the right-hand side. The convection has the
     * factor @p theta, and is linearized at #solution.
     */
    void
    assemble(const double theta);

    /**
     * Improves @p unknowns, which are zero where constrained, and have the
     * pressure in units of #pressure_unit. An iterative solver may stop once
     * the residual has fallen by @p forcing. Returns its steps.
     */
    std::optional<unsigned int>
    solve_system(GlobalVector &unknowns,
                 const bool    prefers_iteration,
                 const double  forcing = 0);

    void
    scale_pressure(GlobalVector &owned, const double factor) const;

    /**
     * Sets #solution, and frees what the solvers needed.
     */
    void
    accept(GlobalVector unknowns);

    void
    measure_vector_errors();

    double
    estimate_error() override;

    void
    add_fields(DataOut<dim> &data_out, const std::string &name) const;

    const std::unique_ptr<FESystem<dim>> fe;
    const Probes<dim>                    probes;

    /// It gives both kinds of equation the same size.
    double pressure_unit = 1;

    /// Where the pressure is known up to a constant.
    std::vector<FloatingPiece<dim>> closed_pieces;

  private:
    LinearSolver::Inverse
    block_preconditioner();

    /// Among the owned entries.
    std::vector<unsigned int> pressure_positions;

    GlobalVector                        schur;
    bool                                is_symmetric = true;
    std::optional<VectorLaplacian<dim>> laplacian;
  };
} // namespace ncfe::apps

#endif
