#ifndef ncfe_grid_round_boundary_h
#define ncfe_grid_round_boundary_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <optional>
#include <set>

namespace ncfe
{
  /**
   * Gives the faces with these @p ids the manifold of a circle, or in 3D of a
   * cylinder or a sphere. Refinement then puts new vertices there, and MappingQ
   * follows it. Call it before the mesh is refined.
   *
   * The shape is fitted to the faces' vertices, and it throws if they are on
   * none. Where both fit, as two rings of vertices do, it is the cylinder.
   * @p center settles a short arc; for a cylinder it is any point of the axis.
   * An edge at which the surface ends also stays on the plane of the next face,
   * or on the next round surface.
   */
  template <int dim>
  void
  attach_round_boundary(const std::set<types::boundary_id> &ids,
                        Triangulation<dim>                 &tria,
                        const std::optional<Point<dim>>    &center = {});
} // namespace ncfe

#endif
