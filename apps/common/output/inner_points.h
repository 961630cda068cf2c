#ifndef ncfe_common_inner_points_h
#define ncfe_common_inner_points_h

#include <ncfe/base/config.h>

#include <deal.II/numerics/data_postprocessor.h>

#include <numeric>

namespace ncfe::apps
{
  /**
   * A patch's points, moved slightly into the cell. A coefficient that jumps
   * across a face then has the value of this side.
   */
  template <int dim>
  std::vector<Point<dim>>
  inner_points(const DataPostprocessorInputs::CommonInputs<dim> &input)
  {
    std::vector<Point<dim>> points = input.evaluation_points;
    const Point<dim>        center =
      std::accumulate(points.begin(), points.end(), Point<dim>()) /
      double(points.size());
    for (Point<dim> &point : points)
      point += 1e-6 * (center - point);
    return points;
  }
} // namespace ncfe::apps

#endif
