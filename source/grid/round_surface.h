#ifndef ncfe_source_grid_round_surface_h
#define ncfe_source_grid_round_surface_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>

#include <optional>
#include <vector>

namespace ncfe::internal
{
  /**
   * A circle, a sphere or a cylinder.
   */
  template <int dim>
  struct RoundSurface
  {
    /**
     * From the center or the axis to a point.
     */
    Tensor<1, dim>
    ray_to(const Point<dim> &point) const
    {
      return (point - center) - ((point - center) * axis) * axis;
    }

    Point<dim> center;

    /// Of unit length for a cylinder, and otherwise zero.
    Tensor<1, dim> axis;
    double         radius;
  };

  /**
   * The least-squares fit, or nothing if the points do not determine one. It is
   * a cylinder if there is an @p axis to start from.
   */
  template <int dim>
  std::optional<RoundSurface<dim>>
  fit_round_surface(const std::vector<Point<dim>>   &points,
                    const std::optional<Point<dim>> &center,
                    const Tensor<1, dim>            &axis);
} // namespace ncfe::internal

#endif
