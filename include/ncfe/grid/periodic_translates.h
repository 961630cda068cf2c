#ifndef ncfe_grid_periodic_translates_h
#define ncfe_grid_periodic_translates_h

#include <ncfe/base/config.h>

#include <deal.II/grid/grid_tools.h>

#include <set>

namespace ncfe
{
  /**
   * Pairs the coarse faces that have the @p first boundary ids with their
   * translates among the @p second, for Triangulation::add_periodicity().
   * Throws unless each has one.
   *
   * GridTools::collect_periodic_faces() ignores one coordinate, and wants the
   * others equal to more digits than mesh files have.
   */
  template <int dim>
  std::vector<
    GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>>
  collect_periodic_translates(const Triangulation<dim>           &tria,
                              const std::set<types::boundary_id> &first,
                              const std::set<types::boundary_id> &second);
} // namespace ncfe

#endif
