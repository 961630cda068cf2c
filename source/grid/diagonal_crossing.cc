#include <deal.II/distributed/tria_base.h>
#include <deal.II/grid/tria_accessor.h>

#include <ncfe/grid/diagonal_crossing.h>

namespace ncfe
{
  Point<2>
  diagonal_crossing(const std::array<Point<2>, 4> &vertices)
  {
    const Tensor<1, 2> first  = vertices[3] - vertices[0];
    const Tensor<1, 2> normal = cross_product_2d(vertices[2] - vertices[1]);
    return vertices[0] +
           (normal * (vertices[1] - vertices[0])) / (normal * first) * first;
  }



  std::unique_ptr<Manifold<2>>
  DiagonalCrossingManifold::clone() const
  {
    return std::make_unique<DiagonalCrossingManifold>();
  }



  Point<2>
  DiagonalCrossingManifold::get_new_point(
    const ArrayView<const Point<2>> &surrounding_points,
    const ArrayView<const double>   &weights) const
  {
    Point<2> point =
      FlatManifold<2>::get_new_point(surrounding_points, weights);

    // Refinement passes the vertices and the midpoints of the edges.
    if (surrounding_points.size() == 8 && weights[0] < 0 &&
        std::count(weights.begin(), weights.end(), weights[0]) == 4)
      {
        std::array<Point<2>, 4> v;
        std::copy_n(surrounding_points.begin(), 4, v.begin());
        point += diagonal_crossing(v) - (v[0] + v[1] + v[2] + v[3]) / 4;
      }
    return point;
  }



  void
  refine_through_diagonals(Triangulation<2> &tria)
  {
    AssertThrow(
      tria.n_levels() == 1 ||
        (tria.n_levels() > 1 &&
         !dynamic_cast<parallel::DistributedTriangulationBase<2> *>(&tria)),
      ExcMessage("Call refine_through_diagonals() after the mesh is created. A "
                 "distributed one must not be refined yet, since it rebuilds "
                 "its cells from the coarse ones."));

    const auto         used = tria.get_manifold_ids();
    types::manifold_id id   = numbers::flat_manifold_id - 1;
    while (std::count(used.begin(), used.end(), id) > 0)
      --id;
    for (const auto &cell : tria.cell_iterators())
      cell->set_manifold_id(id);
    tria.set_manifold(id, DiagonalCrossingManifold());
  }
} // namespace ncfe
