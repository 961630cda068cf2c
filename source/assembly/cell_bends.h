#ifndef ncfe_source_assembly_cell_bends_h
#define ncfe_source_assembly_cell_bends_h

#include <ncfe/grid/cell_geometry.h>

#include "cell_layout.h"

namespace ncfe::internal
{
  /**
   * Which cells of a layout a mapping curves, and how. Asking a manifold costs
   * more than integrating a cell, so the answers are kept.
   */
  template <int dim>
  class CellBends
  {
  public:
    using Coefficient = std::array<double, dim>;

    /**
     * Reads the cells, unless it is known that nothing has changed.
     */
    void
    update(const Mapping<dim> &mapping, const CellLayout<dim> &cells);

    bool
    has_curved_cells() const
    {
      return sizes.size() > 1;
    }

    bool
    is_curved(const std::size_t cell) const
    {
      return entries[cell] != 0;
    }

    /**
     * CellGeometry::bend_size().
     */
    double
    size_of(const std::size_t cell) const
    {
      return sizes[entries[cell]];
    }

    /**
     * Those of the Bend, in 2D. They are zero for a straight cell.
     */
    const Coefficient *
    coefficients_of(const std::size_t cell) const
    {
      return &coefficients[std::size_t(entries[cell]) * n_coefficients()];
    }

    unsigned int
    n_coefficients() const
    {
      return dim == 2 ? Bend<dim>::n_coefficients(degree) : 0;
    }

    unsigned int degree = 1;

    /// GeometryReader::follows_manifolds().
    bool follows_manifolds = false;

  private:
    void
    read(const GeometryReader<dim> &geometry, const CellLayout<dim> &cells);

    bool
    still_holds(const GeometryReader<dim> &geometry,
                const CellLayout<dim>     &cells) const;

    /// By cell. The entry zero stands for all straight ones.
    std::vector<unsigned int> entries;
    std::vector<float>        sizes;
    std::vector<Coefficient>  coefficients;

    /// Of the vertices, the manifold ids and the kind of mapping.
    std::optional<std::uint64_t> fingerprint_of_mesh;

    /// One cell for each manifold, which shows if that is replaced.
    std::vector<std::pair<std::size_t, CellGeometry<dim>>> witnesses;
  };
} // namespace ncfe::internal

#endif
