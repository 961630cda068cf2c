#ifndef ncfe_base_interval_h
#define ncfe_base_interval_h

#include <algorithm>
#include <cmath>

namespace ncfe
{
  /**
   * Bounds on the values of a function. It is empty if those are all NaN.
   */
  struct Interval
  {
    double lower = INFINITY, upper = -INFINITY;

    Interval &
    include(const double value)
    {
      lower = std::min(lower, value);
      upper = std::max(upper, value);
      return *this;
    }

    Interval &
    include(const Interval &other)
    {
      lower = std::min(lower, other.lower);
      upper = std::max(upper, other.upper);
      return *this;
    }

    bool
    contains(const double value) const
    {
      return lower <= value && value <= upper;
    }
  };
} // namespace ncfe

#endif
