#ifndef ncfe_forms_site_h
#define ncfe_forms_site_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace ncfe
{
  /**
   * The place at which a WeakForm asks for a coefficient.
   */
  template <int dim>
  struct Site
  {
    /**
     * A coordinate of #point.
     */
    double
    operator[](const unsigned int d) const
    {
      return point[d];
    }

    Point<dim> point;

    /// At a hanging face, the finer cell.
    typename Triangulation<dim>::cell_iterator cell;
    types::material_id                         material_id = 0;

    /**
     * In a cell, the side of a cube with the same measure. On a face, the
     * smaller cell's measure over the face's: the thickness across it. A cell
     * is measured between its vertices.
     */
    double h = 0;

    /**
     * @name On faces only
     * @{
     */
    /// The number of the face in #cell.
    unsigned int face_no = numbers::invalid_unsigned_int;

    /// It points out of #cell.
    Tensor<1, dim> normal;

    /// See boundary_id_of().
    types::boundary_id boundary_id = numbers::internal_face_boundary_id;

    /// In a boundary term, it is #cell.
    typename Triangulation<dim>::cell_iterator neighbor;
    /** @} */
  };
} // namespace ncfe

#endif
