#ifndef ncfe_source_assembly_reconstructor_h
#define ncfe_source_assembly_reconstructor_h

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include "../kernels/stages.h"
#include "cell_bends.h"
#include "items.h"

namespace ncfe::internal
{
  /**
   * Fills one element's tables of Operators::reconstruction(), chunk by chunk.
   */
  template <int dim>
  class Reconstructor
  {
  public:
    /**
     * What a Tabulator has for a chunk.
     */
    struct Input
    {
      const Chunk &chunk;
      ChunkCells   cells;

      const ChunkRow *weights, *points, *normals;
    };

    using Rows = std::array<std::vector<ChunkRow>, derivatives::count>;

    /**
     * @p bends is null unless the cells are curved.
     */
    Reconstructor(const FiniteElement<dim> &element,
                  const Items<dim>         &items,
                  const Mapping<dim>       &mapping,
                  const Quadrature<dim>    &cell_rule,
                  const CellBends<dim>     *bends);

    /**
     * The first of the derivatives that fill() reads, if it reads any.
     */
    std::optional<unsigned int>
    needed_gradient() const;

    void
    fill(const Stages &stages, const Input &input, Rows &rows);

  private:
    void
    gather_jacobians(const Chunk &chunk);

    void
    gather_edges(const Chunk &chunk);

    std::array<double, 2>
    offset_of_edge(const unsigned int cell, const unsigned int f) const;

    void
    fill_on_boundary(const Input       &input,
                     const unsigned int lane,
                     Rows              &rows) const;

    const FiniteElement<dim>   &element;
    const Items<dim>            items;
    const CellBends<dim> *const bends;
    const bool                  is_piecewise;

    /// The number of the function of face zero.
    const unsigned int first_mean;

    const FE_Nothing<dim>        no_element;
    std::optional<FEValues<dim>> on_curved_cell;

    /// See ReconstructionJob.
    std::vector<ChunkRow>   jacobians;
    std::array<ChunkRow, 8> edge_offsets{};
    std::array<ChunkRow, 4> hanging_ends{};
  };
} // namespace ncfe::internal

#endif
