#include "../formula/formula.h"
#include "schedule.h"

namespace ncfe::apps
{
  void
  Schedule::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Time/End",
                       "0",
                       "If positive, the run goes from t = 0 to this time, and "
                       "formulas may use t. With 0 it is steady.");
    parameters.declare("Time/Step",
                       "",
                       "The length of a time step. The last one is adapted to "
                       "End.");
    parameters.declare("Time/Statistics from",
                       "0",
                       "For a flow: the time from which the largest forces and "
                       "their frequency are sought.");
    parameters.declare("Time/Output interval",
                       "auto",
                       "The time between two pictures of the series. 'auto' is "
                       "a twentieth of End. With 0 there are the first and the "
                       "last.");
    parameters.declare(
      "Time/Checkpoint interval",
      "auto",
      "The time between two checkpoints, for --resume. 'auto' "
      "is a twentieth of End. With 0 they follow the first and "
      "the last step.");
    parameters.declare("Problem/Initial value",
                       "",
                       "The solution at t = 0; of a flow, the velocity. Empty: "
                       "the exact solution's, or else zero.");
  }



  Schedule::Schedule(const Parameters &parameters)
  {
    if (!parameters.has("Time/End"))
      return;
    const auto read = [&](const std::string &path) {
      const Formula<2> number(parameters.get(path), parameters.describe(path));
      parameters.require(number.is_constant() && number({}) >= 0,
                         path,
                         "give a number that is not negative.");
      return number({});
    };

    end = read("Time/End");
    if (is_steady())
      {
        for (const char *path : {"Time/Step",
                                 "Time/Statistics from",
                                 "Time/Output interval",
                                 "Time/Checkpoint interval",
                                 "Problem/Initial value"})
          parameters.require(parameters.has_default_value(path),
                             path,
                             "a steady run has no use for it. Remove it, or "
                             "set Time/End.");
        return;
      }

    step = parameters.has_default_value("Time/Step") ? 0 : read("Time/Step");
    parameters.require(
      step >= 1e-9 * end,
      "Time/Step",
      "give a positive length, of at least 1e-9 times Time/End.");
    statistics_from = read("Time/Statistics from");
    for (const auto &[interval, path] :
         {std::pair(&output_interval, "Time/Output interval"),
          std::pair(&checkpoint_interval, "Time/Checkpoint interval")})
      *interval = parameters.has_default_value(path) ? end / 20 : read(path);

    parameters.require(!parameters.get_bool("Mesh/Adaptive"),
                       "Mesh/Adaptive",
                       "the estimator serves steady runs only. Use Mesh/Refine "
                       "where, or a graded mesh.");
  }



  double
  Schedule::next_time(const double time) const
  {
    // A sliver of a step would magnify rounding errors in the pressure.
    const double next = (std::floor(time / step + 0.1) + 1) * step;
    return next > end - 0.1 * step ? end : next;
  }



  bool
  Schedule::is_due(const double interval,
                   const double from,
                   const double to) const
  {
    const auto count = [&](const double time) {
      return std::floor((time + 1e-6 * step) / interval);
    };
    return to == end || (interval > 0 && count(to) > count(from));
  }
} // namespace ncfe::apps
