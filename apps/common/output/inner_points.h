#ifndef ncfe_common_inner_points_h
#define ncfe_common_inner_points_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

namespace ncfe::apps
{
  /**
   * A point of a cell, moved slightly inwards. A coefficient that jumps across
   * a face then has the value of this side.
   */
  template <int dim>
  Point<dim>
  inner_point(const typename Triangulation<dim>::cell_iterator &cell,
              const Point<dim>                                 &point)
  {
    return point + 1e-6 * (cell->center() - point);
  }
} // namespace ncfe::apps

#endif
