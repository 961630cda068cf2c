#ifndef ncfe_source_assembly_flux_corrections_h
#define ncfe_source_assembly_flux_corrections_h

#include <ncfe/grid/cell_geometry.h>

#include "../forms/lowered_form.h"
#include "cell_layout.h"

namespace ncfe::internal
{
  template <typename Cell>
  bool
  has_coarser_neighbor(const Cell &cell, const unsigned int f)
  {
    return !cell->at_boundary(f) ?
             cell->neighbor_level(f) < cell->level() :
             cell->has_periodic_neighbor(f) &&
               cell->periodic_neighbor_level(f) < cell->level();
  }

  template <typename Cell>
  unsigned int
  child_number_of(const Cell &cell)
  {
    unsigned int child = 0;
    for (const auto parent = cell->parent();
         parent->child_index(child) != cell->index();)
      ++child;
    return child;
  }



  /**
   * What Operators::reconstruction() adds to the means on the faces of a cell
   * that has a coarser neighbor. The parts of the hanging face take the coarse
   * side's mean. The faces between their cells make up for that with the least
   * fluxes, so that each cell keeps its divergence.
   */
  template <int dim>
  class FluxCorrections
  {
  public:
    using Correction = typename LoweredForm<dim>::Correction;

    /**
     * @p cells must have its ghosts.
     */
    FluxCorrections(const CellLayout<dim> &cells, const Mapping<dim> &mapping);

    bool
    applies_to(const unsigned int cell) const
    {
      return shares.count(cell) > 0;
    }

    /**
     * Calls @p work with the slot and the weight of each DoF that has a part in
     * the correction on a face.
     */
    template <typename Work>
    void
    for_each_term(const unsigned int cell,
                  const unsigned int face_no,
                  const Correction  &correction,
                  const CellDoFs    &dofs,
                  const Work        &work) const
    {
      for (const Share &share : shares.at(cell)[face_no])
        if (!share.is_vertex || correction.first_mean > 0)
          for (unsigned int c = 0; c < dim; ++c)
            work(
              dofs.slots_of(
                share.cell)[correction.cell_dofs[c][share.number +
                                                    (share.is_vertex ?
                                                       0 :
                                                       correction.first_mean)]],
              share.weight[correction.direction][c]);
    }

    /**
     * For each DoF of an item of @p form, its slots and their weights.
     */
    std::vector<CellDoFs::Combination<unsigned int>>
    expand(const unsigned int      cell,
           const LoweredForm<dim> &form,
           const CellDoFs         &dofs) const;

  private:
    using Cell = typename CellLayout<dim>::Iterator;

    /**
     * A multiple of the vector on a face, or for a brick at a vertex.
     */
    struct Share
    {
      unsigned int   cell;
      bool           is_vertex;
      unsigned int   number;
      Tensor<2, dim> weight;
    };

    using Shares = std::vector<Share>;

    void
    add_hanging_face(const unsigned int index,
                     const Cell        &cell,
                     const unsigned int f);

    /**
     * Adds the coarse side's mean minus the cell's.
     */
    void
    add_difference(const Cell           &cell,
                   const unsigned int    f,
                   const Tensor<2, dim> &weight,
                   Shares               &sum) const;

    void
    add_mean(const Cell           &cell,
             const unsigned int    f,
             const Tensor<2, dim> &weight,
             Shares               &sum) const;

    Tensor<1, dim>
    outward_area(const Cell &cell, const unsigned int f) const;

    const GeometryReader<dim> geometry;

    /// In the layout, by the active cell's index.
    std::vector<unsigned int> numbers;

    std::map<unsigned int, std::array<Shares, 2 * dim>> shares;
  };
} // namespace ncfe::internal

#endif
