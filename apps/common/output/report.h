#ifndef ncfe_common_report_h
#define ncfe_common_report_h

#include <deal.II/numerics/data_out.h>

#include <ncfe/numerics/checkpoint.h>

#include <chrono>

#include "../input/parameters.h"
#include "run_record.h"

namespace ncfe::apps
{
  /**
   * All that a run prints and writes. No file is touched before the first solve
   * has succeeded. `history.csv` grows by lines, and the others are replaced
   * atomically. All ranks call every function.
   */
  class Report
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    Report(const Parameters &parameters, const std::string &directory);

    void
    print(const std::string &line) const;

    /**
     * Prints to standard error, once per @p topic; by default, per text.
     */
    void
    warn(const std::string &text, const std::string &topic = "");

    bool
    wants_graphics() const;

    /**
     * Writes the present cycle's VTU files, or those of a @p time in its
     * series.
     */
    template <int dim>
    void
    write_graphics(DataOut<dim>               &data_out,
                   const unsigned int          geometry_order,
                   const std::optional<double> time);

    /**
     * Reads the record of the checkpoint, and throws unless the input is that
     * of its run. Files stay as they are.
     */
    void
    resume(const double end);

    Checkpoint
    checkpoint() const
    {
      return {directory / "checkpoint", MPI_COMM_WORLD};
    }

    std::string
    text_of_checkpoint(const CycleResult &present, const double last_step);

    /**
     * Drops from the files what came after the checkpoint.
     */
    void
    rewrite_history() const;

    void
    finish_step(const double time, const double end, const CycleResult &result);

    const RunRecord &
    get_record() const
    {
      return record;
    }

    /// Whether the record is of a checkpoint whose vectors are still unread.
    bool resumes = false;


    void
    finish_cycle(const CycleResult &result);

    void
    print_table() const;

  private:
    /**
     * Those of the last cycles, one to a line.
     */
    std::string
    list_quantities() const;

    void
    write_series(
      const std::vector<std::pair<double, std::string>> &series) const;

    void
    replace_file(const std::string                         &name,
                 const std::function<void(std::ostream &)> &write) const;

    const Parameters           &parameters;
    const std::filesystem::path directory;
    const unsigned int          rank;
    RunRecord                   record;
    std::set<std::string>       topics;

    std::chrono::steady_clock::time_point last_progress;
  };
} // namespace ncfe::apps

#endif
