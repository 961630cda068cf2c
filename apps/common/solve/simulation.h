#ifndef ncfe_common_simulation_h
#define ncfe_common_simulation_h

#include <ncfe/dofs/null_vectors.h>
#include <ncfe/numerics/reactions.h>
#include <ncfe/solvers/time_stepper.h>

#include "../formula/formula.h"
#include "../input/schedule.h"
#include "../output/report.h"
#include "../setup/discretization.h"
#include "../setup/mesh.h"
#include "precise_solver.h"

namespace ncfe::apps
{
  /**
   * The loops over meshes and time steps that all applications share. A
   * subclass brings the weak form.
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
     * A time step repeats the constraints, and those from assemble_system() to
     * measure().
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
     * Adds to #constraints last, after #null_vectors.
     */
    virtual void
    pin_free_motions()
    {}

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

    /**
     * Adds to #rhs, which is zero.
     */
    virtual void
    assemble_system()
    {
      matrix = 0;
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
     * Adds to #result what follows from all time steps.
     */
    virtual void
    add_statistics()
    {}

    /**
     * Fills #indicators, and returns their norm.
     */
    virtual double
    estimate_error() = 0;

    virtual void
    add_graphics(DataOut<dim> &data_out) const = 0;
    /** @} */

    virtual bool
    is_axisymmetric() const
    {
      return false;
    }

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
      return has_separate_source ? separate_source : form;
    }

    /**
     * Gives it one. The caller sets the rules of the result.
     */
    Assembler<dim> &
    separate_the_source()
    {
      has_separate_source = true;
      return source_assembler;
    }

    /**
     * Sets #matrix and #rhs anew. A separate source stays as it was.
     */
    void
    reassemble();

    /**
     * See Assembler::assemble_reactions(). @p iterate has ghost entries.
     */
    GlobalVector
    residual_at_constraints(const GlobalVector &iterate);

    /**
     * They are not condensed.
     */
    GlobalVector
    assemble_loads() const;

    /**
     * The same with a finer rule, which tells wrong data from quadrature
     * errors.
     */
    GlobalVector
    precise_loads() const;

    /**
     * For a @p method that has no PreciseSolver.
     */
    void
    warn_of_contrast(const std::string &method);

    using ByBoundary = std::map<types::boundary_id, Tensor<1, dim>>;

    /**
     * Fills #forces if no solver has, and passes those of hanging and periodic
     * nodes on.
     */
    void
    condense_forces();

    /**
     * See sum_reactions().
     */
    ByBoundary
    reactions(const std::variant<FEValuesExtractors::Scalar,
                                 FEValuesExtractors::Vector> &field,
              const Supports<dim>                            &supports,
              const TractionFunction<dim>                    &traction = {});

    /**
     * Records the sum over the ids of each Boundary section that has some, with
     * one of @p names per entry, and the section's number.
     */
    void
    record_by_section(const ByBoundary               &values,
                      const std::vector<std::string> &names);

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
    assemble_mass(const WeakForm<dim> &inertia, const Quadrature<dim> &rule);

    /**
     * That of a definite #matrix, which #form must describe.
     */
    Inverse
    inverse_for_modes(
      const LinearSolver::MakePreconditioner &make_preconditioner);

    /**
     * Fills #modes, and records their eigenvalues. @p inverse is that of the
     * stiffness matrix minus @p shift times the mass matrix. The first @p
     * n_rigid eigenvalues are known to be zero.
     */
    std::vector<double>
    find_modes(const Inverse     &inverse,
               const double       shift,
               const unsigned int count,
               const unsigned int n_rigid       = 0,
               const IndexSet    &massless_dofs = IndexSet());

    void
    record_frequencies(const std::vector<double> &eigenvalues);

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

    /// See DefectCorrection::get_forces().
    std::optional<GlobalVector> forces;

    /// One per cell, if the mesh is adaptive.
    Vector<float> indicators;

    CycleResult result;

    using Stepper = TimeStepper<dim, GlobalVector>;
    const Schedule schedule;

    /// Unless the run is steady.
    std::optional<Stepper> stepper;

    /// True during a time step, of which only the history learns.
    bool is_in_passing = false;

  private:
    /**
     * Adds to the seconds of a stage.
     */
    void
    timed(const std::string &stage, const std::function<void()> &work);

    void
    setup_system();

    void
    make_constraints();

    void
    evolve();

    void
    start_from_initial_value();

    void
    start_from_checkpoint();

    void
    take_step(const double time);

    void
    assemble();

    void
    add_separate_source(GlobalVector &loads) const;

    void
    write_graphics(const std::optional<double> time = {}) const;

    /// Those of hanging nodes and periodicity.
    AffineConstraints<double> mesh_constraints;

    WeakForm<dim>  separate_source;
    Assembler<dim> source_assembler{separate_source, dof_handler, constraints};
    GlobalVector   source_rhs;
    bool           has_separate_source = false;

    Matrix mass;
  };
} // namespace ncfe::apps

#endif
