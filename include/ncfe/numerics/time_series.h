#ifndef ncfe_numerics_time_series_h
#define ncfe_numerics_time_series_h

#include <optional>
#include <vector>

namespace ncfe
{
  /**
   * A value at a time, such as a body's lift after a step.
   */
  struct Sample
  {
    double time, value;
  };

  /**
   * The largest value of a signal, from the parabola through the highest sample
   * and its neighbors. The times must ascend, and there must be one.
   */
  Sample
  find_maximum(const std::vector<Sample> &samples);

  /**
   * The periods per time, between the first and the last rise of a signal
   * through the middle of its range. A rise counts if it starts in the lowest
   * quarter. Nothing is returned if there are not two.
   */
  std::optional<double>
  find_frequency(const std::vector<Sample> &samples);
} // namespace ncfe

#endif
