#ifndef ncfe_common_saddle_solver_h
#define ncfe_common_saddle_solver_h

#include <ncfe/solvers/floating_parts.h>

#include "../setup/discretization.h"
#include "../setup/mesh.h"
#include "../solve/precise_solver.h"
#include "vector_problem.h"

namespace ncfe::apps
{
  /**
   * Solves the systems of a VectorProblem on one mesh. Their unknowns are zero
   * where they are constrained, and have the pressure in #pressure_unit.
   */
  template <int dim>
  class SaddleSolver
  {
  public:
    SaddleSolver(const VectorProblem<dim>        &problem,
                 const Discretization<dim>       &discretization,
                 const Mesh<dim>                 &mesh,
                 const DoFHandler<dim>           &dof_handler,
                 const AffineConstraints<double> &constraints,
                 const LinearSolver              &linear_solver,
                 const bool                       has_slip_walls,
                 const double                     time_step);

    /**
     * For a steady problem without convection.
     */
    SolverOutcome
    solve(Matrix &matrix, GlobalVector &unknowns, const GlobalVector &rhs);

    /**
     * Improves @p unknowns, in a Newton step or a time step. An iterative
     * solver may stop once the residual has fallen by @p forcing. Without
     * @p make_inverse, it factorizes the velocity's block.
     */
    SolverOutcome
    solve_step(Matrix                                 &matrix,
               GlobalVector                           &unknowns,
               const GlobalVector                     &rhs,
               const LinearSolver::MakePreconditioner &make_inverse,
               const bool                              prefers_iteration,
               const double                            forcing);

    /**
     * Whether a residual is small enough.
     */
    bool
    accepts(const double        residual,
            const Matrix       &matrix,
            const GlobalVector &unknowns,
            const GlobalVector &rhs) const;

    /**
     * For a linear form. With #closed_parts, it pins the matrix.
     */
    PreciseSolver<dim>
    make_precise(Assembler<dim> &assembler, Matrix &matrix) const;

    /**
     * That of the matrix, and for the pressure that of the Schur complement.
     */
    GlobalVector
    diagonal(const Matrix &matrix) const;

    LinearSolver::MakePreconditioner
    preconditioner_for(const Matrix &matrix)
    {
      return [this, &matrix]() { return make_preconditioner(matrix); };
    }

    /**
     * For the viscous term, and the mass matrix times a @p factor.
     */
    Inverse
    invert_velocity(const Matrix &matrix, const double factor) const;

    /**
     * For time steps, in which the mass matrix has this @p factor.
     */
    Inverse
    make_schur_preconditioner(const Matrix &matrix,
                              const double  factor,
                              Inverse       velocity) const;

    Assembler<dim>
    assembler_of(const WeakForm<dim> &form) const;

    void
    remove_net_flux(GlobalVector &rhs) const;

    void
    scale_pressure(GlobalVector &owned, const double factor) const;

    /// It gives both kinds of equation the same size.
    const double pressure_unit;

    /// Where the pressure is known up to a constant.
    std::vector<FloatingPart<dim>> closed_parts;

    /// For thin cells or convection, on which a smoother fails.
    bool factorizes_block = false;

    /// The owned ones.
    IndexSet pressure_dofs;

  private:
    Inverse
    make_preconditioner(const Matrix &matrix);

    void
    pin_pressure(Matrix &matrix) const;

    /**
     * The loads that the pressure of @p unknowns does not balance.
     */
    GlobalVector
    driving_loads(const Matrix       &matrix,
                  const GlobalVector &unknowns,
                  const GlobalVector &rhs) const;

    SolverOutcome
    iterate(const Matrix       &matrix,
            const Inverse      &preconditioner,
            GlobalVector       &unknowns,
            const GlobalVector &rhs,
            const double        forcing,
            const unsigned int  patience) const;

    void
    factorize(Matrix             &matrix,
              GlobalVector       &unknowns,
              const GlobalVector &rhs) const;

    const Discretization<dim>       &discretization;
    const DoFHandler<dim>           &dof_handler;
    const AffineConstraints<double> &constraints;
    const LinearSolver              &linear_solver;

    /// Warped faces with hanging nodes let a constant pressure act a little, as
    /// do slip walls and rounding far from the origin, and GMRES would chase
    /// it.
    const bool pins_always;

    /// If not, a Laplacian in each component stands for the first block.
    const bool couples_components;

    /// They stand for the velocity block and for the Schur complement.
    WeakForm<dim>          laplacian, schur;
    std::optional<Inverse> inverse_velocity;

    mutable std::optional<double> pin_entry;
  };
} // namespace ncfe::apps

#endif
