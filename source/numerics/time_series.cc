#include <ncfe/base/config.h>

#include <ncfe/numerics/time_series.h>

#include <algorithm>

namespace ncfe
{
  namespace
  {
    bool
    has_lower_value(const Sample &a, const Sample &b)
    {
      return a.value < b.value;
    }
  } // namespace



  Sample
  find_maximum(const std::vector<Sample> &samples)
  {
    AssertThrow(!samples.empty(),
                ExcMessage("A maximum needs at least one sample."));
    const auto top =
      std::max_element(samples.begin(), samples.end(), has_lower_value);
    if (top == samples.begin() || top + 1 == samples.end())
      return *top;

    const double before = top->time - top[-1].time,
                 after  = top[1].time - top->time;
    const double rise   = (top->value - top[-1].value) / before,
                 fall   = (top[1].value - top->value) / after;
    const double bend   = (fall - rise) / (before + after),
                 slope  = rise + bend * before;
    const double shift  = -slope / (2 * bend);
    return {top->time + shift, top->value + slope * shift / 2};
  }



  std::optional<double>
  find_frequency(const std::vector<Sample> &samples)
  {
    if (samples.empty())
      return {};
    const auto [bottom, top] =
      std::minmax_element(samples.begin(), samples.end(), has_lower_value);
    const double range  = top->value - bottom->value,
                 middle = bottom->value + range / 2;

    std::vector<double> rises;
    bool                was_low = false;
    for (auto sample = samples.begin(); sample != samples.end(); ++sample)
      if (sample->value < middle - range / 4)
        was_low = true;
      else if (was_low && sample->value >= middle)
        {
          const Sample &last = sample[-1];
          rises.push_back(last.time + (sample->time - last.time) *
                                        (middle - last.value) /
                                        (sample->value - last.value));
          was_low = false;
        }
    if (rises.size() < 2)
      return {};
    return double(rises.size() - 1) / (rises.back() - rises.front());
  }
} // namespace ncfe
