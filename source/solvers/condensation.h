#ifndef ncfe_source_solvers_condensation_h
#define ncfe_source_solvers_condensation_h

#include "../assembly/level_matrix.h"

namespace ncfe::internal
{
  /**
   * Eliminates the rows from @p n_kept on of a chunk's packed matrices of size
   * @p n. Their place takes the factors.
   */
  void
  eliminate_last(std::vector<ChunkRow> &rows,
                 const unsigned int     n,
                 const unsigned int     n_kept);



  /**
   * Gaussian elimination of the last DoFs of each cell, which no other cell
   * shares. The smoother then needs a lower degree, on fewer DoFs. The entries
   * of vectors keep their places.
   */
  class Condensation
  {
  public:
    /**
     * Whether no constraint touches the DoFs from @p n_kept on. All ranks must
     * call this.
     */
    static bool
    is_possible(const CellDoFs &dofs, const unsigned int n_kept);

    /**
     * All ranks must call this.
     */
    Condensation(const LevelMatrix &matrix, const unsigned int n_kept);

    /**
     * The Schur complement. This works once.
     */
    std::shared_ptr<const LevelMatrix>
    take_matrix()
    {
      return std::move(condensed);
    }

    /**
     * Makes the right-hand side of the Schur complement. All ranks must call
     * this.
     */
    void
    eliminate(LevelVector &rhs) const;

    /**
     * Completes the solution. The eliminated entries of @p rhs must be as
     * eliminate() left them. All ranks must call this.
     */
    void
    substitute(LevelVector &solution, const LevelVector &rhs) const;

  private:
    const std::shared_ptr<const CellDoFs> dofs;
    const unsigned int                    n_kept;
    std::shared_ptr<const LevelMatrix>    condensed;

    /// Cell by cell, the last rows of L in $L^TDL$, with the inverse of D on
    /// the diagonal.
    LargeArray<double> factors;
  };
} // namespace ncfe::internal

#endif
