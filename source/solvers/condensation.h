#ifndef ncfe_source_solvers_condensation_h
#define ncfe_source_solvers_condensation_h

#include "../assembly/level_matrix.h"

namespace ncfe::internal
{
  /**
   * Gaussian elimination of the last DoFs of each cell, which no other cell
   * shares. The smoother then needs a lower degree, on fewer DoFs. The entries
   * of vectors keep their places.
   */
  template <typename Number>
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
     * For the @p matrix times @p scale. All ranks must call this.
     */
    Condensation(const LevelMatrix<double> &matrix,
                 const unsigned int         n_kept,
                 const double               scale);

    /**
     * The Schur complement, without the scale. This works once.
     */
    std::shared_ptr<const LevelMatrix<double>>
    take_matrix()
    {
      return std::move(condensed);
    }

    /**
     * Makes the right-hand side of the Schur complement. All ranks must call
     * this.
     */
    void
    eliminate(GhostedVector<Number> &rhs) const;

    /**
     * Completes the solution. The eliminated entries of @p rhs must be as
     * eliminate() left them. All ranks must call this.
     */
    void
    substitute(GhostedVector<Number>       &solution,
               const GhostedVector<Number> &rhs) const;

  private:
    const std::shared_ptr<const CellDoFs>      dofs;
    const unsigned int                         n_kept;
    std::shared_ptr<const LevelMatrix<double>> condensed;

    /// Cell by cell, the last rows of L in $L^TDL$, with the inverse of D on
    /// the diagonal.
    LargeArray<Number> factors;
  };
} // namespace ncfe::internal

#endif
