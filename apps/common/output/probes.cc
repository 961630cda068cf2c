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
                       CycleResult::Figures           &quantities,
                       const DerivedFields<dim> *const derived) const
  {
    for (const PointList<dim> *list : {&single, &line})
      {
        if (list->points.empty())
          continue;
        const auto record = [&](const std::string         &name,
                                const std::vector<double> &values) {
          const auto [lowest, highest] =
            std::minmax_element(values.begin(), values.end());
          if (list == &line)
            quantities.insert(quantities.end(),
                              {{"line_min_" + name, *lowest},
                               {"line_max_" + name, *highest}});
          else
            for (std::size_t k = 0; k < values.size(); ++k)
              quantities.emplace_back(name + "_" + std::to_string(k + 1),
                                      values[k]);
        };

        const PointValues<dim> at_points(mapping,
                                         dof_handler,
                                         list->points,
                                         list->name);
        for (unsigned int c = 0; c < names.size(); ++c)
          record(names[c], at_points.of(solution, c));
        if (!derived)
          continue;

        auto fields = at_points.of(solution, *derived);
        for (Vector<double> &of_point : fields)
          derived->complete(of_point);
        std::vector<double> values(fields.size());
        for (unsigned int c = 0; c < fields[0].size(); ++c)
          {
            for (std::size_t k = 0; k < fields.size(); ++k)
              values[k] = fields[k][c];
            record(derived->get_names()[c], values);
          }
      }
  }



  template class Probes<2>;
  template class Probes<3>;
} // namespace ncfe::apps
