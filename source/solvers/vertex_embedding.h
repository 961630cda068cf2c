#ifndef ncfe_solvers_vertex_embedding_h
#define ncfe_solvers_vertex_embedding_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace ncfe::internal
{
  /**
   * Takes one number per vertex to the unconstrained DoFs of one component.
   */
  struct VertexEmbedding
  {
    TrilinosWrappers::SparseMatrix matrix;
    /// The owned entries of the vertex vector whose image has least energy.
    std::vector<double> smooth_mode;
  };

  /**
   * One for each component, and a second for each frame.
   */
  template <int dim>
  std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<dim>           &dof_handler,
                    const AffineConstraints<double> &constraints);
} // namespace ncfe::internal

#endif
