#ifndef ncfe_source_solvers_vanka_level_h
#define ncfe_source_solvers_vanka_level_h

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <ncfe/solvers/factorization.h>

#include "../assembly/cell_dofs.h"
#include "subspace_correction.h"

namespace ncfe::internal
{
  /**
   * A level's sparse matrix, and what solves with it. Ranks smooth their cells
   * at once, and average the changes to the unknowns that they share. All ranks
   * must make each call.
   */
  class VankaLevel
  {
  public:
    VankaLevel(std::shared_ptr<const CellDoFs>       dofs,
               const TrilinosWrappers::SparseMatrix &matrix);

    /**
     * Takes this rank's share of a matrix between the local entries.
     */
    VankaLevel(std::shared_ptr<const CellDoFs> dofs, SparseRows share);

    void
    invert_cells();

    void
    factorize();

    /**
     * For a subspace in which the matrix is like a Laplacian, and that no cell
     * can smooth. The rest is as for SubspaceCorrection.
     */
    void
    add_subspace(SubspaceBasis basis, const std::vector<SubspaceBasis> &given);

    bool
    has_subspaces() const
    {
      return !subspaces.empty();
    }

    /**
     * Improves #solution in those, from the residual in #scratch.
     */
    void
    correct_in_subspaces() const;

    /**
     * Improves #solution. It needs invert_cells().
     */
    void
    smooth(const bool goes_forward) const;

    /**
     * Sets #solution. It needs factorize().
     */
    void
    solve() const;

    /**
     * Sets the owned entries of #scratch.
     */
    void
    compute_residual() const;

    /**
     * Sets the entries of #solution that no cell reads.
     */
    void
    solve_constrained_rows() const;

    const std::shared_ptr<const CellDoFs> dofs;

    /// These have the entries of #dofs.
    mutable LevelVector rhs, scratch;

    /// It has other ghost entries.
    mutable LevelVector solution;

  private:
    void
    fetch_ghost_rows(Unknowns &unknowns);

    double
    residual_of(const unsigned int row) const;

    /// It has a row for each entry of #dofs, and the columns of #solution.
    SparseRows                matrix;
    std::vector<unsigned int> column_of_entry;

    /// The entries of each cell, and the inverse of their block.
    std::vector<unsigned int> patch_starts   = {0}, patch_entries;
    std::vector<std::size_t>  inverse_starts = {0};
    LargeArray<double>        inverses;

    /// For each entry, how many ranks have it in a cell.
    LevelVector n_sharers;

    std::deque<SubspaceCorrection> subspaces;

    std::unique_ptr<Epetra_CrsMatrix> for_factors;
    std::optional<Factorization>      factors;
  };
} // namespace ncfe::internal

#endif
