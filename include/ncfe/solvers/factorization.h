#ifndef ncfe_solvers_factorization_h
#define ncfe_solvers_factorization_h

#include <ncfe/base/config.h>

#ifdef DEAL_II_WITH_TRILINOS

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
     * Throws if the matrix is singular or memory runs out.
     */
    explicit Factorization(const Epetra_CrsMatrix &matrix);

    ~Factorization();

    /**
     * Takes the locally owned entries.
     */
    void
    solve(double *solution, const double *rhs) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe::internal

#endif

#endif
