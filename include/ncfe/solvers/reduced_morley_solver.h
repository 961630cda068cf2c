#ifndef ncfe_solvers_reduced_morley_solver_h
#define ncfe_solvers_reduced_morley_solver_h

#include <ncfe/base/config.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/solver_control.h>

#  include <ncfe/dofs/reduced_morley.h>

#  include <functional>
#  include <memory>

namespace ncfe
{
  /**
   * Solves a plate problem in the reduced Morley space of reduced_morley.h,
   * from the matrix $A$ and right-hand side $b$ of FE_QuadMorley:
   * @f[
   *   \begin{pmatrix} A & B^T \\ B & 0\end{pmatrix}
   *   \begin{pmatrix} u \\ \lambda\end{pmatrix} =
   *   \begin{pmatrix} b \\ g\end{pmatrix}.
   * @f]
   * @code
   * ncfe::SolverReducedMorley(dof_handler, constraints, matrix).solve(u, rhs);
   * constraints.distribute(u);
   * @endcode
   * Some rows of $B$ are redundant, or nearly so, and which ones depends on the
   * mesh. So none is deleted. The zero block becomes $-10^{-11}I$, on the scale
   * on which $Q = B\,\mathrm{diag}(A)^{-1}B^T$ has a unit diagonal, and $g$ is
   * projected onto the range of $B$. Nonzero clamped data thus leave a small
   * cubic part, unless they come from a quadratic function.
   *
   * The matrix must outlive this object. All ranks must make each call.
   */
  class SolverReducedMorley
  {
  public:
    using VectorType = TrilinosWrappers::MPI::Vector;

    /**
     * @p matrix must have been assembled with @p constraints.
     */
    SolverReducedMorley(const DoFHandler<2>                  &dof_handler,
                        const AffineConstraints<double>      &constraints,
                        const TrilinosWrappers::SparseMatrix &matrix);

    ~SolverReducedMorley();

    /**
     * Solves directly. Later calls reuse the factors.
     */
    void
    solve(VectorType &solution, const VectorType &rhs) const;

    /**
     * Solves by MINRES, starting from zero. @p preconditioner stands for
     * $A^{-1}$, as PreconditionMultigrid does, and the factors of $Q$ serve the
     * second block. @p control sees the preconditioned residual, so make it a
     * ReductionControl.
     */
    template <typename Preconditioner>
    void
    solve(SolverControl        &control,
          VectorType           &solution,
          const VectorType     &rhs,
          const Preconditioner &preconditioner) const
    {
      iterate(control,
              solution,
              rhs,
              [&](VectorType &result, const VectorType &source) {
                preconditioner.vmult(result, source);
              });
    }

  private:
    void
    iterate(SolverControl    &control,
            VectorType       &solution,
            const VectorType &rhs,
            const std::function<void(VectorType &, const VectorType &)>
              &preconditioner) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif

#endif
