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
   * Attaches the circles, cylinders and spheres that the parameter lists.
   */
  template <int dim>
  void
  attach_round_boundaries(const Parameters   &parameters,
                          const std::string  &path,
                          const MeshGroups   &groups,
                          Triangulation<dim> &tria);
} // namespace ncfe::apps

#endif
