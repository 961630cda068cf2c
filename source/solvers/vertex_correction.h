#ifndef ncfe_solvers_vertex_correction_h
#define ncfe_solvers_vertex_correction_h

#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/solvers/factorization.h>

#include <optional>

#include "matrix_rows.h"
#include "vertex_embedding.h"

namespace ncfe::internal
{
  /**
   * Solves approximately within the image of an embedding, with the Galerkin
   * matrix.
   */
  class VertexCorrection
  {
  public:
    /**
     * That matrix is factorized up to @p largest_direct rows. Beyond, it gets
     * @p n_cycles of algebraic multigrid.
     */
    VertexCorrection(const TrilinosWrappers::SparseMatrix &matrix,
                     std::unique_ptr<VertexEmbedding>      embedding,
                     const types::global_dof_index         largest_direct = 0,
                     const unsigned int                    n_cycles       = 1);

    void
    add(TrilinosVector &result, const TrilinosVector &residual) const;

  private:
    std::unique_ptr<VertexEmbedding>  embedding;
    std::unique_ptr<Epetra_CrsMatrix> galerkin;
    std::optional<Factorization>      factors;
    TrilinosWrappers::PreconditionAMG multigrid;
    mutable TrilinosVector            rhs, solution;
  };
} // namespace ncfe::internal

#endif
