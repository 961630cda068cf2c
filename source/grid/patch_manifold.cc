#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/table.h>
#include <deal.II/numerics/rtree.h>

#include "patch_manifold.h"

namespace ncfe::internal
{
  template <int dim>
  struct PatchManifold<dim>::Atlas
  {
    explicit Atlas(std::vector<CellGeometry<dim>> cells)
      : patches(std::move(cells))
    {
      const QGaussLobatto<dim>                               nodes(3);
      std::vector<std::pair<BoundingBox<dim>, unsigned int>> boxes;
      boxes.reserve(patches.size());
      std::vector<Point<dim>> points(nodes.size());
      for (const CellGeometry<dim> &patch : patches)
        {
          for (unsigned int q = 0; q < nodes.size(); ++q)
            points[q] = patch.real_point(nodes.point(q));
          BoundingBox<dim> box(points);
          box.extend(0.1 * points.front().distance(points.back()));
          boxes.emplace_back(box, boxes.size());
        }
      tree = pack_rtree(boxes);
    }

    /**
     * Those that may hold the points, the likeliest first.
     */
    std::vector<std::pair<double, unsigned int>>
    candidates(const ArrayView<const Point<dim>> &points) const
    {
      Point<dim> mean;
      for (const Point<dim> &point : points)
        mean += point / static_cast<double>(points.size());
      std::vector<std::pair<double, unsigned int>> found;
      std::for_each(tree.qbegin(boost::geometry::index::intersects(mean)),
                    tree.qend(),
                    [&](const auto &entry) {
                      found.emplace_back(entry.first.center().distance_square(
                                           mean),
                                         entry.second);
                    });
      std::sort(found.begin(), found.end());
      return found;
    }

    const std::vector<CellGeometry<dim>>             patches;
    RTree<std::pair<BoundingBox<dim>, unsigned int>> tree;
  };



  template <int dim>
  PatchManifold<dim>::PatchManifold(std::vector<CellGeometry<dim>> patches)
    : PatchManifold(std::make_shared<Atlas>(std::move(patches)), 0.5)
  {}



  template <int dim>
  PatchManifold<dim>::PatchManifold(std::shared_ptr<const Atlas> atlas,
                                    const double                 tolerance)
    : atlas(std::move(atlas))
    , tolerance(tolerance)
  {}



  template <int dim>
  PatchManifold<dim>
  PatchManifold<dim>::flat_elsewhere() const
  {
    return {atlas, 1e-6};
  }



  template <int dim>
  std::unique_ptr<Manifold<dim>>
  PatchManifold<dim>::clone() const
  {
    return std::make_unique<PatchManifold>(*this);
  }



  template <int dim>
  Point<dim>
  PatchManifold<dim>::get_new_point(
    const ArrayView<const Point<dim>> &points,
    const ArrayView<const double>     &weights) const
  {
    Point<dim> point;
    get_new_points(points,
                   Table<2, double>(1, weights.size(), weights.begin()),
                   {&point, 1});
    return point;
  }



  template <int dim>
  void
  PatchManifold<dim>::get_new_points(const ArrayView<const Point<dim>> &points,
                                     const Table<2, double>            &weights,
                                     ArrayView<Point<dim>> new_points) const
  {
    const CellGeometry<dim> *best    = nullptr;
    double                   outside = tolerance;
    std::vector<Point<dim>>  in_chart(points.begin(), points.end()), trial;
    for (const auto &candidate : atlas->candidates(points))
      {
        const CellGeometry<dim> &patch    = atlas->patches[candidate.second];
        double                   distance = 0;
        trial.clear();
        while (trial.size() < points.size() && distance < outside)
          {
            trial.push_back(patch.find_unit_point(points[trial.size()])
                              .value_or(-Point<dim>::unit_vector(0)));
            distance =
              std::max(distance,
                       GeometryInfo<dim>::distance_to_unit_cell(trial.back()));
          }
        if (distance >= outside)
          continue;
        best    = &patch;
        outside = distance;
        in_chart.swap(trial);
        if (outside < 1e-9)
          break;
      }

    for (unsigned int row = 0; row < new_points.size(); ++row)
      {
        Point<dim> mean = in_chart[0];
        for (unsigned int k = 1; k < in_chart.size(); ++k)
          mean += weights(row, k) * (in_chart[k] - in_chart[0]);
        new_points[row] = best ? best->real_point(mean) : mean;
      }
  }



  template class PatchManifold<2>;
  template class PatchManifold<3>;
} // namespace ncfe::internal
