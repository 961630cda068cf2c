#ifndef ncfe_solvers_level_matrix_h
#define ncfe_solvers_level_matrix_h

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include "level_dofs.h"

namespace ncfe::internal
{
  /**
   * A level's symmetric matrix, as a sum of cell matrices. Entries that no cell
   * uses have rows of the identity.
   */
  class LevelMatrix : public Subscriptor
  {
  public:
    using value_type = double;
    using size_type  = types::global_dof_index;

    /**
     * @p packed holds the cells' lower triangles. All ranks must call this.
     */
    LevelMatrix(const LevelDoFs &dofs, std::vector<double> packed);

    void
    vmult(LevelVector &result, const LevelVector &source) const;

    std::unique_ptr<Epetra_CrsMatrix>
    assemble(const MPI_Comm &communicator) const;

    /**
     * It leaves out the products of two DoFs that share an unknown.
     */
    const LevelVector &
    approximate_diagonal() const
    {
      return diagonal;
    }

    /**
     * @name What PreconditionChebyshev asks for
     * @{
     */
    size_type
    m() const
    {
      return diagonal.size();
    }

    double
    el(const size_type row, const size_type) const
    {
      return diagonal(row);
    }
    /** @} */

  private:
    const LevelDoFs          &dofs;
    const std::vector<double> packed;
    LevelVector               diagonal;
    std::vector<unsigned int> unused_entries;
  };
} // namespace ncfe::internal

#endif
