#ifndef ncfe_source_solvers_cell_survey_h
#define ncfe_source_solvers_cell_survey_h

#include "sparse_level.h"

namespace ncfe::internal
{
  /**
   * How stiff and how stretched the cells of a second-order problem are.
   *
   * A cell's *aspect* is the root of the ratio between the largest and the
   * least energy of a linear function that rises by one across it. For the
   * Laplacian on a rectangle that is the ratio of the sides, and it also sees
   * anisotropic coefficients. A smoother serves an aspect in proportion to its
   * degree, and the other cells need a direct solver. All ranks must make each
   * call.
   */
  class CellSurvey
  {
  public:
    template <int dim>
    CellSurvey(const LevelMatrix &matrix, const FiniteElement<dim> &fe);

    /**
     * The unknowns of the cells that the smoother does not serve.
     */
    SubspaceBasis
    stretched_unknowns(const CellDoFs &dofs) const;

    /// Of the energy of a unit slope.
    double largest_energy = 0, least_energy = 0;

    /// By how much the smoother's degree must grow. This and what follows is
    /// the choice that is estimated to cost least.
    double degree_factor = 1;

    /// The number of cells that are left to the direct solver, and of all.
    double n_stretched = 0, n_cells = 0;

  private:
    void
    choose(const unsigned int dim, const MPI_Comm &communicator);

    /// For each cell the least k for which its aspect is at most that of the
    /// class k.
    std::vector<std::uint8_t> classes;
    unsigned int              last_smoothed = 0;
  };
} // namespace ncfe::internal

#endif
