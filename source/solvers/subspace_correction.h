#ifndef ncfe_source_solvers_subspace_correction_h
#define ncfe_source_solvers_subspace_correction_h

#include <ncfe/solvers/factorization.h>

#include <deque>

#include "sparse_level.h"

namespace ncfe::internal
{
  /**
   * Solves within a subspace of a level: directly, or by a V-cycle of algebraic
   * multigrid with one Gauss-Seidel sweep each way. All ranks must make each
   * call.
   */
  class SubspaceCorrection
  {
  public:
    /**
     * The subspace is factorized if it has at most @p largest_direct unknowns.
     * The algebraic levels start after the
     * @p given ones.
     */
    SubspaceCorrection(SparseLevel                       subspace,
                       const types::global_dof_index     largest_direct,
                       const std::vector<SubspaceBasis> &given = {});

    /**
     * Takes the owned entries of the level.
     */
    void
    add(double *solution, const double *residual) const
    {
      add_from(0, solution, residual);
    }

    /**
     * From the finest on.
     */
    std::vector<types::global_dof_index>
    sizes() const;

    /**
     * The largest response to a unit load on each unknown of the coarsest
     * level, over the number of those.
     */
    double
    compliance() const;

  private:
    struct Level
    {
      void
      set_matrix(const SparseRows &matrix);

      /// To the next finer level.
      SparseRows prolongation;

      /// Row 2i has the couplings of unknown i to the owned ones before it, and
      /// row 2i + 1 the rest.
      SparseRows halves;

      /// The smoother's diagonal exceeds the matrix's where ranks meet.
      LargeArray<double> inverse_diagonal;

      mutable LevelVector        rhs, solution;
      mutable LargeArray<double> residual;
    };

    void
    add_from(const unsigned int level,
             double            *solution,
             const double      *residual) const;

    void
    cycle(const unsigned int level) const;

    void
    solve_directly() const;

    std::deque<Level>                 levels;
    std::unique_ptr<Epetra_CrsMatrix> coarsest;
    std::optional<Factorization>      factors;
  };
} // namespace ncfe::internal

#endif
