#ifndef ncfe_common_schedule_h
#define ncfe_common_schedule_h

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * The times that the `Time` section asks for. They are multiples of its
   * intervals, so a run meets the same ones wherever it is resumed.
   */
  class Schedule
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    /**
     * It is steady if the application has no such section.
     */
    explicit Schedule(const Parameters &parameters);

    bool
    is_steady() const
    {
      return end == 0;
    }

    /**
     * The end of the step that begins at @p time.
     */
    double
    next_time(const double time) const;

    /**
     * Whether a step reaches the end, or a new multiple of the @p interval.
     */
    bool
    is_due(const double interval, const double from, const double to) const;

    double end = 0, step = 0, statistics_from = 0, output_interval = 0,
           checkpoint_interval = 0;
  };
} // namespace ncfe::apps

#endif
