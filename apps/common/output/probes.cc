#include <ncfe/numerics/point_values.h>

#include "probes.h"

namespace ncfe::apps
{
  template <int dim>
  void
  Probes<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      "Output/Probes",
      "",
      "Points at which to report the solution, as in '0.5, 0.5; 1, 0'.");
    parameters.declare("Output/Line",
                       "",
                       "Two points. The solution's extremes on 1001 points "
                       "between them are reported.");
  }



  template <int dim>
  Probes<dim>::Probes(const Parameters &parameters)
    : single(parameters, "Output/Probes")
    , line(parameters, "Output/Line")
  {
    if (line.points.empty())
      return;
    parameters.require(line.points.size() == 2,
                       "Output/Line",
                       "give two points, with ';' between them.");

    constexpr unsigned int n_steps = 1000;
    const auto             ends    = std::exchange(line.points, {});
    for (unsigned int k = 0; k <= n_steps; ++k)
      line.points.push_back(ends[0] + (ends[1] - ends[0]) * (1. * k / n_steps));
  }



  template <int dim>
  void
  Probes<dim>::measure(const Mapping<dim>             &mapping,
                       const DoFHandler<dim>          &dof_handler,
                       const GlobalVector             &solution,
                       const std::vector<std::string> &names,
                       CycleResult::Figures           &quantities) const
  {
    const PointValues<dim> at_points(mapping,
                                     dof_handler,
                                     single.points,
                                     single.name),
      on_line(mapping, dof_handler, line.points, line.name);
    for (unsigned int c = 0; c < names.size(); ++c)
      {
        unsigned int number = 0;
        for (const double value : at_points.of(solution, c))
          quantities.emplace_back(names[c] + "_" + std::to_string(++number),
                                  value);

        if (const auto values = on_line.of(solution, c); !values.empty())
          {
            const auto [lowest, highest] =
              std::minmax_element(values.begin(), values.end());
            quantities.emplace_back("line_min_" + names[c], *lowest);
            quantities.emplace_back("line_max_" + names[c], *highest);
          }
      }
  }



  template class Probes<2>;
  template class Probes<3>;
} // namespace ncfe::apps
