#ifndef ncfe_solvers_vertex_embedding_h
#define ncfe_solvers_vertex_embedding_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace ncfe::internal
{
  /**
   * Takes numbers at the vertices to the unconstrained DoFs of some components.
   * Each has a field that is interpolated. A frame of higher order has a
   * second, which multiplies its null vector.
   */
  struct VertexEmbedding
  {
    TrilinosWrappers::SparseMatrix matrix;
    unsigned int                   n_fields, n_modes;
    /// The owned entries of the vertex vectors whose images have least energy.
    std::vector<double> modes;
  };

  /**
   * One for each component.
   */
  template <int dim>
  std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<dim>           &dof_handler,
                    const AffineConstraints<double> &constraints);

  /**
   * One for all components of a displacement, with the rigid motions as modes.
   */
  template <int dim>
  std::unique_ptr<VertexEmbedding>
  displacement_embedding(const DoFHandler<dim>           &dof_handler,
                         const AffineConstraints<double> &constraints,
                         const unsigned int               first_component);
} // namespace ncfe::internal

#endif
