#ifndef ncfe_common_point_list_h
#define ncfe_common_point_list_h

#include <deal.II/base/point.h>

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * Points as a parameter gives them, such as `0.5, 0.5; 1, 0`.
   */
  template <int dim>
  struct PointList
  {
    /**
     * With @p with_values, each point is followed by `: number`.
     */
    PointList(const Parameters  &parameters,
              const std::string &path,
              const bool         with_values = false);

    /// For messages.
    std::string name;

    std::vector<Point<dim>> points;
    std::vector<double>     values;
  };
} // namespace ncfe::apps

#endif
