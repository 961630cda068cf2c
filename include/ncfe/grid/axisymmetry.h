#ifndef ncfe_grid_axisymmetry_h
#define ncfe_grid_axisymmetry_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

/**
 * @file
 * For a 2D mesh that is the section of a body of revolution. The radius is $x$,
 * and the axis is $y$.
 */

namespace ncfe
{
  /**
   * $2\pi r$: the weight of every integral.
   */
  template <int dim>
  double
  circumference(const Point<dim> &point)
  {
    return 2 * numbers::PI * std::abs(point[0]);
  }

  /**
   * The radius of a point of a cell. It is zero where a quotient by it would
   * show only rounding errors.
   */
  template <int dim>
  double
  radius_in(const typename Triangulation<dim>::cell_iterator &cell,
            const Point<dim>                                 &point)
  {
    return std::abs(point[0]) > 1e-5 * cell->center()[0] ? point[0] : 0;
  }
} // namespace ncfe

#endif
