#ifndef ncfe_solvers_defect_correction_h
#define ncfe_solvers_defect_correction_h

#include <ncfe/base/config.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/trilinos_vector.h>

#  include <ncfe/assembly/assembler.h>
#  include <ncfe/base/solver_failure.h>

namespace ncfe
{
  /**
   * How much stiffer the stiffest place is than the softest: the largest ratio
   * of two entries of @p diagonal that belong to free DoFs of the same kind. It
   * does not depend on the units. All ranks must call this.
   */
  template <int dim>
  double
  stiffness_contrast(const DoFHandler<dim>               &dof_handler,
                     const AffineConstraints<double>     &constraints,
                     const TrilinosWrappers::MPI::Vector &diagonal);

  /**
   * Thrown if no solver can get the answer from double precision.
   */
  class ExcIllConditioned : public SolverFailure
  {
  public:
    using SolverFailure::SolverFailure;
  };

  /**
   * Solves a linear WeakForm more accurately than its matrix allows.
   * @code
   * assembler.assemble_matrix(matrix);
   * assembler.assemble_loads(loads);
   * assembler.assemble_diagonal(diagonal);
   *
   * ncfe::DefectCorrection<dim> solver(assembler, constraints, diagonal);
   * solver.solve(ncfe::Factorization(matrix), solution, loads);
   * @endcode
   *
   * A rounded matrix gives rigid motions some energy. In a slender body, or in
   * a stiff inclusion, that exceeds the true energy. So the matrix only gives
   * corrections here, and their forces come from Assembler::assemble_product().
   * Flexible conjugate gradients around that find the few modes that the matrix
   * has lost entirely.
   *
   * The residual is weighed with the inverse roots of the diagonal, and
   * compared with the loads and reactions, since the right-hand side may hold
   * much larger forces that cancel. The tolerance is tightened by the
   * stiffness_contrast(). So the test sees each material, in any units.
   *
   * The assembler and the constraints must outlive this object, which changes
   * the point of Assembler::linearize_at(). Vectors have no ghost entries. All
   * ranks must make each call.
   */
  template <int dim>
  class DefectCorrection
  {
  public:
    using VectorType = TrilinosWrappers::MPI::Vector;

    enum class Krylov
    {
      cg,
      gmres
    };

    /**
     * For a pressure, @p diagonal should be that of the Schur complement.
     */
    DefectCorrection(Assembler<dim>                  &assembler,
                     const AffineConstraints<double> &constraints,
                     const VectorType                &diagonal);

    /**
     * With anything whose vmult() solves with the matrix, such as a
     * Factorization. @p loads are not condensed, and @p solution comes with its
     * constrained entries.
     */
    template <typename Inverse>
    void
    solve(const Inverse &inverse, VectorType &solution, const VectorType &loads)
    {
      run({}, {}, wrap(inverse), solution, loads);
    }

    /**
     * The same with a Krylov method, which restarts from the form's residual in
     * each *round*. It returns the steps of all rounds. It throws SolverFailure
     * after #max_steps, or if a round needs more than #max_steps_per_round.
     */
    template <typename MatrixType, typename Preconditioner>
    unsigned int
    solve(const Krylov          method,
          const MatrixType     &matrix,
          VectorType           &solution,
          const VectorType     &loads,
          const Preconditioner &preconditioner)
    {
      return run(method, wrap(matrix), wrap(preconditioner), solution, loads);
    }

    /**
     * What Assembler::assemble_reactions() would give for the last solution,
     * had that not been rounded.
     */
    const VectorType &
    get_forces() const
    {
      return forces;
    }

    double
    get_contrast() const
    {
      return contrast;
    }

    double       tolerance           = 1e-12;
    unsigned int max_steps           = 2000,
                 max_steps_per_round = numbers::invalid_unsigned_int;

    /// For a singular form whose matrix is pinned: takes what has no solution
    /// out of a residual, as FloatingPart::remove_net_source() does.
    std::function<void(VectorType &)> make_compatible;

  private:
    using Apply = std::function<void(VectorType &, const VectorType &)>;

    template <typename Any>
    static Apply
    wrap(const Any &any)
    {
      return [&any](VectorType &result, const VectorType &source) {
        any.vmult(result, source);
      };
    }

    unsigned int
    run(const std::optional<Krylov> method,
        const Apply                &matrix,
        const Apply                &preconditioner,
        VectorType                 &solution,
        const VectorType           &loads);

    /**
     * The scaled residual to reach, if that was @p first at the start.
     */
    double
    target_for(const VectorType &loads,
               const double      first,
               const bool        is_direct) const;

    /**
     * Throws if the rounding of the solution is much of its gradient.
     */
    void
    require_resolved(const VectorType &solution,
                     const VectorType &loads,
                     const double      first) const;

    VectorType
    product_with(const VectorType &field);

    Assembler<dim>                                  &assembler;
    const AffineConstraints<double>                 &constraints;
    std::shared_ptr<const AffineConstraints<double>> homogeneous;
    const double                                     contrast;

    /// The roots of the diagonal, and their inverses.
    VectorType roots, weights;
    VectorType forces;
  };
} // namespace ncfe

#endif

#endif
