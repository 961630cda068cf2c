#ifndef ncfe_common_run_record_h
#define ncfe_common_run_record_h

#include <ncfe/numerics/time_series.h>

#include <map>

#include "cycle_result.h"

namespace ncfe::apps
{
  /**
   * The quantities after each time step, of all cycles.
   */
  struct History
  {
    /**
     * The first row fixes the #columns.
     */
    void
    add_row(const CycleResult::Figures &figures);

    /**
     * One column in one cycle, from a time on.
     */
    std::vector<Sample>
    samples(const std::string &column,
            const unsigned int cycle,
            const double       from) const;

    /**
     * The lines of a CSV file, where line zero has the names.
     */
    std::string
    to_csv(const std::size_t first_line) const;

    std::vector<std::string>         columns;
    std::vector<std::vector<double>> rows;
  };



  /**
   * What a run has found so far. It is the text of a checkpoint.
   */
  struct RunRecord
  {
    RunRecord() = default;

    explicit RunRecord(const std::string &text);

    std::string
    to_text() const;

    /**
     * The content of `results.json`.
     */
    std::string
    results() const;

    /// The finished ones.
    std::vector<CycleResult> cycles;

    History history;

    /**
     * @name Of the present cycle
     * @{
     */
    /// The time and the file of each picture.
    std::vector<std::pair<double, std::string>> series;

    /// The parameters that differ from their defaults.
    std::map<std::string, std::string> input;

    CycleResult  present;
    unsigned int n_steps = 0;
    double       time = 0, last_step = 0;
    /** @} */
  };
} // namespace ncfe::apps

#endif
