#ifndef ncfe_source_grid_patch_manifold_h
#define ncfe_source_grid_patch_manifold_h

#include <deal.II/grid/manifold.h>

#include <ncfe/grid/cell_geometry.h>

namespace ncfe::internal
{
  /**
   * The manifold whose charts are some curved cells, the *patches*. A new point
   * is the weighted mean in the unit coordinates of the patch that holds the
   * given ones. So the descendants of a patch have its shape.
   */
  template <int dim>
  class PatchManifold : public Manifold<dim>
  {
  public:
    explicit PatchManifold(std::vector<CellGeometry<dim>> patches);

    /**
     * The same for faces of which some are on no patch, and so are flat.
     */
    PatchManifold
    flat_elsewhere() const;

    std::unique_ptr<Manifold<dim>>
    clone() const override;

    Point<dim>
    get_new_point(const ArrayView<const Point<dim>> &points,
                  const ArrayView<const double>     &weights) const override;

    void
    get_new_points(const ArrayView<const Point<dim>> &points,
                   const Table<2, double>            &weights,
                   ArrayView<Point<dim>> new_points) const override;

  private:
    struct Atlas;

    PatchManifold(std::shared_ptr<const Atlas> atlas, const double tolerance);

    std::shared_ptr<const Atlas> atlas;

    /// How far outside a patch points may be, as where another manifold has
    /// moved them.
    double tolerance;
  };
} // namespace ncfe::internal

#endif
