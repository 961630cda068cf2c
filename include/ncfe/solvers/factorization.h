#ifndef ncfe_solvers_factorization_h
#define ncfe_solvers_factorization_h

#include <ncfe/base/config.h>

#include <ncfe/base/solver_failure.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/trilinos_sparse_matrix.h>

#  include <memory>

namespace ncfe::internal
{
  /**
   * The LU factors of a distributed matrix, by MUMPS if Trilinos has it.
   * Unlike TrilinosWrappers::SolverDirect, it gives MUMPS the room that the
   * pivoting of a saddle point matrix takes.
   *
   * The matrix must outlive it. All ranks must make each call.
   */
  class Factorization
  {
  public:
    /**
     * Throws SolverFailure if the matrix is singular or memory runs out.
     */
    explicit Factorization(const Epetra_CrsMatrix &matrix);

    explicit Factorization(const TrilinosWrappers::SparseMatrix &matrix)
      : Factorization(matrix.trilinos_matrix())
    {}

    /**
     * The factors of a diagonal block, such as the velocity's: the rows in
     * @p left_out, and their columns, count as those of the identity. Each rank
     * lists at least its own. The matrix is not needed afterwards.
     */
    Factorization(const TrilinosWrappers::SparseMatrix &matrix,
                  const IndexSet                       &left_out);

    Factorization(Factorization &&) noexcept;

    ~Factorization();

    /**
     * Takes the locally owned entries.
     */
    void
    solve(double *solution, const double *rhs) const;

    template <typename VectorType>
    void
    vmult(VectorType &solution, const VectorType &rhs) const
    {
      require_size(solution.end() - solution.begin());
      require_size(rhs.end() - rhs.begin());
      solve(solution.begin(), rhs.begin());
    }

  private:
    void
    require_size(const std::ptrdiff_t n_entries) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe::internal

namespace ncfe
{
  using internal::Factorization;
} // namespace ncfe

#endif

#endif
