#ifndef ncfe_source_grid_fully_distributed_h
#define ncfe_source_grid_fully_distributed_h

#include <ncfe/base/config.h>

#include <deal.II/distributed/fully_distributed_tria.h>

namespace ncfe::internal
{
  /**
   * Whether a rank may lack coarse cells. On every other mesh, each has all.
   */
  template <int dim>
  bool
  is_fully_distributed(const Triangulation<dim> &tria)
  {
    return dynamic_cast<const parallel::fullydistributed::Triangulation<dim> *>(
      &tria);
  }

  /**
   * Triangulation::copy_triangulation(). Into a fully distributed mesh, that
   * would drop the manifolds.
   */
  template <int dim>
  void
  copy_with_manifolds(const Triangulation<dim> &serial,
                      Triangulation<dim>       &tria)
  {
    if (is_fully_distributed(tria))
      for (const types::manifold_id id : serial.get_manifold_ids())
        if (id != numbers::flat_manifold_id)
          tria.set_manifold(id, serial.get_manifold(id));
    tria.copy_triangulation(serial);
  }
} // namespace ncfe::internal

#endif
