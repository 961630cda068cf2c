#ifndef ncfe_source_solvers_vertex_subspaces_h
#define ncfe_source_solvers_vertex_subspaces_h

#include "sparse_level.h"

namespace ncfe::internal
{
  /**
   * Some cells, and a number for each of their vertices. All ranks must make
   * each call.
   */
  template <int dim>
  class VertexMesh
  {
  public:
    explicit VertexMesh(const Level<dim> &level);

    /**
     * For each component, the interpolants of the multilinear functions. A
     * frame has a second: its null vector times those functions, which has as
     * little energy. Constraints fix or combine the DoFs as they do on the
     * level, so the vertices need none.
     */
    std::vector<SubspaceBasis>
    subspaces(const FiniteElement<dim> &fe) const;

    /**
     * Only the second ones.
     */
    std::vector<SubspaceBasis>
    null_fields(const FiniteElement<dim> &fe) const;

    /**
     * The multilinear functions on ever coarser cells, each in terms of the
     * ones before.
     */
    std::vector<SubspaceBasis>
    coarser_levels() const;

  private:
    const Level<dim> level;

    /// The local one among #unknowns for each vertex of each cell.
    LargeArray<unsigned int> numbers;
    const Unknowns           unknowns;
  };
} // namespace ncfe::internal

#endif
