#ifndef ncfe_grid_diagonal_crossing_h
#define ncfe_grid_diagonal_crossing_h

#include <ncfe/base/config.h>

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

namespace ncfe
{
  /**
   * Where the diagonals of a convex quadrilateral cross. The vertices come in
   * deal.II's order.
   */
  Point<2>
  diagonal_crossing(const std::array<Point<2>, 4> &vertices);

  /**
   * Makes refinement join the midpoints of a cell's edges to the crossing of
   * its diagonals, not to its center. That is Zhang's Hypothesis G, under which
   * the reduced Morley space is proven to converge.
   *
   * Next to a curved edge, the new vertex also follows that edge's midpoint
   * half the way, as it does by default.
   */
  class DiagonalCrossingManifold : public FlatManifold<2>
  {
  public:
    std::unique_ptr<Manifold<2>>
    clone() const override;

    Point<2>
    get_new_point(const ArrayView<const Point<2>> &surrounding_points,
                  const ArrayView<const double>   &weights) const override;
  };

  /**
   * Gives all cells a DiagonalCrossingManifold, under an id that is not in use.
   * Edges keep their manifolds. Call this before refining.
   */
  void
  refine_through_diagonals(Triangulation<2> &tria);
} // namespace ncfe

#endif
