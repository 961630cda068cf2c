#ifndef ncfe_grid_slenderness_h
#define ncfe_grid_slenderness_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

namespace ncfe
{
  /**
   * What makes bending hard to compute on a mesh. Shares are of its volume.
   */
  struct Slenderness
  {
    /// The diagonal of the bounding box.
    double length = 0;

    /// Twice the volume over the surface, which is the thickness of a plate.
    double thickness = 0;

    /// The geometric mean of the cells' length over their thickness.
    double aspect_ratio = 1;

    /// Of the cells that have two opposite faces on the boundary.
    double share_of_single_layers = 0;

    /**
     * Of the thin cells in two or more layers whose ends lean. Those lock with
     * add_hinge_penalty(), by about a tenth or more.
     */
    double share_of_leaning_layers = 0;
  };

  /**
   * All ranks must call this.
   */
  template <int dim>
  Slenderness
  measure_slenderness(const Triangulation<dim> &tria);
} // namespace ncfe

#endif
