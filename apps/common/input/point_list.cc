#include "../formula/formula.h"
#include "point_list.h"

namespace ncfe::apps
{
  template <int dim>
  PointList<dim>::PointList(const Parameters  &parameters,
                            const std::string &path,
                            const bool         with_values)
    : name(parameters.describe(path))
  {
    for (const std::string &item :
         Utilities::split_string_list(parameters.get(path), ';'))
      {
        const auto require = [&](const bool is_valid) {
          parameters.require(is_valid,
                             path,
                             "cannot read '" + item + "'. Write " +
                               (dim == 2 ? "'x, y" : "'x, y, z") +
                               (with_values ? ": value'" : "'") +
                               " with numbers, and ';' between points.");
        };
        require(std::count(item.begin(), item.end(), ':') == with_values);
        const std::size_t colon = item.find(':');
        auto words = Utilities::split_string_list(item.substr(0, colon));
        require(words.size() == dim);
        words.push_back(with_values ? item.substr(colon + 1) : "0");

        Point<dim> &point = points.emplace_back();
        for (unsigned int k = 0; k <= dim; ++k)
          {
            const Formula<dim> number(words[k], name);
            require(number.is_constant());
            (k < dim ? point[k] : values.emplace_back()) = number({});
          }
      }
  }



  template struct PointList<2>;
  template struct PointList<3>;
} // namespace ncfe::apps
