#ifndef ncfe_common_simulation_h
#define ncfe_common_simulation_h

#include <ncfe/dofs/null_vectors.h>

#include "../formula/formula.h"
#include "../output/report.h"
#include "../setup/discretization.h"
#include "../setup/mesh.h"
#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * The loop over meshes that all applications share. A subclass brings the
   * weak form.
   */
  template <int dim>
  class Simulation
  {
  public:
    static void
    declare_parameters(Parameters &parameters, const Equation equation);

    virtual ~Simulation() = default;

    void
    run();

  protected:
    Simulation(const Parameters &parameters,
               Report           &report,
               const Equation    equation,
               const bool        prefers_diagonals = false);

    /**
     * @name The steps of a cycle, in order
     * @{
     */
    virtual void
    prepare_refinement()
    {}

    virtual const FiniteElement<dim> &
    element() const
    {
      return *discretization.fe;
    }

    /**
     * Adds to #constraints, which hold hanging nodes and periodicity.
     */
    virtual void
    constrain_boundary() = 0;

    /**
     * Fills the empty #form.
     */
    virtual void
    define_form() = 0;

    virtual void
    make_matrix()
    {
      assembler.reinit_matrix(matrix);
    }

    virtual void
    assemble_system()
    {
      assembler.assemble(matrix, rhs);
    }

    virtual void
    solve() = 0;

    /**
     * Adds errors and quantities to #result.
     */
    virtual void
    measure() = 0;

    /**
     * Fills #indicators, and returns their norm.
     */
    virtual double
    estimate_error() = 0;

    virtual void
    add_graphics(DataOut<dim> &data_out) const = 0;
    /** @} */

    /**
     * A zero vector without ghost entries.
     */
    GlobalVector
    owned_vector() const;

    /**
     * Applies the constraints, and adds ghost entries.
     */
    GlobalVector
    completed(GlobalVector owned) const;

    /**
     * The form for the source, which may have a rule of its own.
     */
    WeakForm<dim> &
    source_form()
    {
      return discretization.load_rule ? separate_source : form;
    }

    /**
     * It tells wrong data from quadrature errors.
     */
    GlobalVector
    precise_rhs() const;

    /**
     * Sets #solution, and records how it was found.
     */
    void
    accept(const SolverOutcome &outcome, const GlobalVector &unknowns);

    /**
     * Records the errors of the components that @p exact stands for, up to
     * derivatives of @p order, as `L2`, `H1` and `H2` after @p prefix.
     */
    void
    measure_errors(const DoFHandler<dim>           &space,
                   const GlobalVector              &function,
                   const std::vector<Formula<dim>> &exact,
                   const unsigned int               order,
                   const unsigned int               first_component = 0,
                   const std::string               &prefix          = "");

    /**
     * For find_modes(), with the pattern of #matrix.
     */
    const Matrix &
    assemble_mass(const Coefficient<dim> &density, const Quadrature<dim> &rule);

    /**
     * Fills #modes, and records their eigenvalues. @p inverse is that of the
     * stiffness matrix minus @p shift times the mass matrix.
     */
    std::vector<double>
    find_modes(const Inverse     &inverse,
               const double       shift,
               const unsigned int count);

    const Parameters         &parameters;
    Report                   &report;
    const LinearSolver        linear_solver;
    Mesh<dim>                 mesh;
    const Discretization<dim> discretization;
    const Mapping<dim>       &mapping = discretization.mapping;

    DoFHandler<dim>           dof_handler;
    AffineConstraints<double> constraints;
    WeakForm<dim>             form;
    Assembler<dim>            assembler{form, dof_handler, constraints};
    Matrix                    matrix;
    GlobalVector              rhs;

    /// Those that #constraints pins.
    std::optional<NullVectors> null_vectors;

    /// With ghost entries.
    GlobalVector              solution;
    std::vector<GlobalVector> modes;

    /// One per cell, if the mesh is adaptive.
    Vector<float> indicators;

    CycleResult result;

  private:
    void
    setup_system();

    void
    assemble();

    void
    write_graphics() const;

    WeakForm<dim> separate_source;
    Matrix        mass;
  };
} // namespace ncfe::apps

#endif
