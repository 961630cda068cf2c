#ifndef ncfe_fe_edge_reversal_h
#define ncfe_fe_edge_reversal_h

#include <ncfe/base/config.h>

#include <ncfe/fe/dof_functional.h>

namespace ncfe::internal
{
  /**
   * Bit f is set if a quadrilateral and its face f disagree about that edge's
   * direction. GridIn and GridGenerator avoid this where they can.
   */
  template <typename CellIterator>
  unsigned int
  reversed_edges(const CellIterator &cell)
  {
    unsigned int mask = 0;
    if constexpr (CellIterator::AccessorType::dimension == 2)
      for (const unsigned int f : GeometryInfo<2>::face_indices())
        if (cell->face(f)->vertex_index(0) !=
            cell->vertex_index(GeometryInfo<2>::face_to_cell_vertices(f, 0)))
          mask |= 1u << f;
    return mask;
  }



  /**
   * A DoF follows the direction of its edge, which both neighbors share, but
   * an element's definition follows the cell. Where these differ, point values
   * change places, and odd moments and normal derivatives change sign.
   */
  class EdgeReversal
  {
  public:
    template <int dim>
    explicit EdgeReversal(const std::vector<DoFFunctional<dim>> &functionals);

    /**
     * Like reversed_edges(), but at no cost if directions do not matter.
     */
    template <typename CellIterator>
    unsigned int
    mask_of(const CellIterator &cell) const
    {
      return matters() ? reversed_edges(cell) : 0;
    }

    bool
    matters() const
    {
      return !changes.empty();
    }

    /**
     * Converts either way. The callables take indices of functionals.
     */
    template <typename Swap, typename Negate>
    void
    apply(const unsigned int mask, const Swap &swap, const Negate &negate) const
    {
      for (const Change &change : changes)
        if (mask & (1u << change.face))
          {
            AssertThrow(change.second != numbers::invalid_unsigned_int,
                        ExcMessage(
                          "Two cells disagree about the direction of an edge, "
                          "on which the element's points are not symmetric. "
                          "Call GridTools::consistently_order_cells()."));
            change.first == change.second ? negate(change.first) :
                                            swap(change.first, change.second);
          }
    }

    /**
     * The same for one number per functional.
     */
    template <typename Values>
    void
    apply(const unsigned int mask, Values &values) const
    {
      apply(
        mask,
        [&](const auto i, const auto j) { std::swap(values[i], values[j]); },
        [&](const auto i) { values[i] = -values[i]; });
    }

  private:
    /// Equal indices mean a change of sign.
    struct Change
    {
      unsigned int face, first, second;
    };

    std::vector<Change> changes;
  };
} // namespace ncfe::internal

#endif
