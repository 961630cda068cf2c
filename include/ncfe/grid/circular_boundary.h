#ifndef ncfe_grid_circular_boundary_h
#define ncfe_grid_circular_boundary_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <optional>
#include <set>

namespace ncfe
{
  /**
   * Makes refinement put the new vertices of the faces with these @p ids onto
   * a circle. Without a center, one is fitted to their vertices. It throws if
   * those are not on one circle.
   *
   * The id of a face inside the domain is stored as its manifold id (see
   * set_boundary_id()), and survives only if it is among @p kept_inner_ids.
   */
  void
  attach_circle(const std::set<types::boundary_id> &ids,
                Triangulation<2>                   &tria,
                const std::optional<Point<2>>      &given_center   = {},
                const std::set<types::boundary_id> &kept_inner_ids = {});
} // namespace ncfe

#endif
