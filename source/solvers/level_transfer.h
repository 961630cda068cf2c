#ifndef ncfe_solvers_level_transfer_h
#define ncfe_solvers_level_transfer_h

#include "coarsening.h"

namespace ncfe::internal
{
  /**
   * The prolongation between two levels whose spaces are not nested: each fine
   * unknown is the average of what the coarse cells around it give.
   */
  class LevelTransfer
  {
  public:
    /**
     * The levels' DoFs must outlive this object. All ranks must call this.
     */
    template <int dim>
    LevelTransfer(const Level<dim>         &fine,
                  const Level<dim>         &coarse,
                  const FiniteElement<dim> &fe,
                  const MPI_Comm           &communicator);

    void
    prolongate(LevelVector &result, const LevelVector &source) const;

    /**
     * Adds the product with the transpose.
     */
    void
    restrict_and_add(LevelVector &result, const LevelVector &source) const;

    /**
     * From the lower triangles of the fine cells, those of the coarse ones: the
     * energy of a parent's function, prolongated to each child alone.
     */
    std::vector<double>
    coarsen(const std::vector<double> &cell_matrices) const;

  private:
    /**
     * Calls @p work with the slots of a fine cell and of its coarse one, the
     * matrix between them or null for the identity, their size, and room for as
     * many numbers.
     */
    template <typename Work>
    void
    for_each_cell(const Work &work) const;

    const CellDoFs &fine, &coarse;

    /// For each coarse cell, which family of #matrices it has, if any.
    std::vector<unsigned int> families;
    const unsigned int        n_children;

    /// One per child, row by row.
    std::vector<double> matrices;

    LevelVector         inverse_counts;
    mutable LevelVector weighted;
  };
} // namespace ncfe::internal

#endif
