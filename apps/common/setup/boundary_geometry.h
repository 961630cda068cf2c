#ifndef ncfe_common_boundary_geometry_h
#define ncfe_common_boundary_geometry_h

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

#include "../input/boundary_sections.h"

namespace ncfe::apps
{
  template <int dim>
  using PeriodicFaces = std::vector<
    GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>>;

  /**
   * Matches the faces of a coarse mesh, for each pair of groups in the periodic
   * sections. Throws unless the two sides are translates, face by face.
   */
  template <int dim>
  PeriodicFaces<dim>
  match_periodic_boundaries(const Parameters                   &parameters,
                            const std::vector<BoundarySection> &sections,
                            const MeshGroups                   &groups,
                            const Triangulation<dim>           &tria);

  /**
   * Takes the id from each inner face that has no condition.
   */
  template <int dim>
  void
  forget_idle_inner_faces(const std::set<types::boundary_id> &with_conditions,
                          Triangulation<dim>                 &tria);

  /**
   * Makes refinement put new vertices on the circles that the parameter lists.
   * Inner faces keep their ids only if these are @p with_conditions.
   */
  void
  attach_circles(const Parameters                   &parameters,
                 const std::string                  &path,
                 const MeshGroups                   &groups,
                 const std::set<types::boundary_id> &with_conditions,
                 Triangulation<2>                   &tria);
} // namespace ncfe::apps

#endif
