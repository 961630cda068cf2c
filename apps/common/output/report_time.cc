// The members of Report that follow a run through time.

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include <boost/algorithm/string/predicate.hpp>

#include <fstream>

#include "report.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * Those that a resumed run must share. The checkpoint itself tells another
     * mesh file from a moved one.
     */
    std::map<std::string, std::string>
    defining_values(const Parameters &parameters)
    {
      std::map<std::string, std::string> values;
      for (const auto &[path, value] : parameters.changed_values())
        if (!boost::starts_with(path, "Time/") &&
            !boost::starts_with(path, "Solver/") && path != "Mesh/File" &&
            path != "Mesh/Cycles" && path != "Output/Graphics" &&
            path != "Output/Subdivisions")
          values[path] = value;
      return values;
    }
  } // namespace



  void
  Report::resume(const double end)
  {
    AssertThrow(end > 0,
                ExcMessage("--resume serves a run with time steps. Give its "
                           "parameters again, or run without --resume."));
    AssertThrow(
      checkpoint().exists(),
      ExcMessage(
        "There is no checkpoint in '" + directory.string() +
        "'. Give the --output of the run, or start it without --resume."));
    record  = RunRecord(checkpoint().load_text());
    resumes = true;

    auto present = defining_values(parameters), stored = record.input;
    for (const auto &values : {present, stored})
      for (const auto &entry : values)
        if (const std::string &path = entry.first;
            present[path] != stored[path])
          AssertThrow(false,
                      ExcMessage(path + " was " +
                                 (stored[path].empty() ?
                                    "at its default" :
                                    "'" + stored[path] + "'") +
                                 " in the run of the checkpoint. Give the same "
                                 "value, or start anew without --resume."));
    parameters.require(record.time <= end,
                       "Time/End",
                       "the checkpoint is of the later time " +
                         describe(record.time) +
                         ". Raise it, or start anew without --resume.");
    parameters.require(record.cycles.size() <
                         parameters.get_count("Mesh/Cycles"),
                       "Mesh/Cycles",
                       "the checkpoint is of a later cycle. Raise it, or start "
                       "anew without --resume.");
    if (!record.cycles.empty())
      parameters.require(record.history.samples("time", 0, 0).back().time ==
                           end,
                         "Time/End",
                         "the finished cycles have another one. Give that, or "
                         "start anew without --resume.");
  }



  std::string
  Report::text_of_checkpoint(const CycleResult &present, const double last_step)
  {
    record.input     = defining_values(parameters);
    record.present   = present;
    record.last_step = last_step;
    return record.to_text();
  }



  void
  Report::rewrite_history() const
  {
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      if (rank != 0)
        return;
      replace_file("parameters-used.prm",
                   [&](auto &out) { out << parameters.to_text(); });
      replace_file("history.csv",
                   [&](auto &out) { out << record.history.to_csv(0); });
    });
    write_series(record.series);
  }



  void
  Report::finish_step(const double       time,
                      const double       end,
                      const CycleResult &result)
  {
    const double before          = record.n_steps > 0 ? record.time : 0;
    record.time                  = time;
    CycleResult::Figures figures = {{"time", time},
                                    {"step", ++record.n_steps},
                                    {"cycle", record.cycles.size()},
                                    {"iterations",
                                     result.iterations.value_or(0)}};
    figures.insert(figures.end(),
                   result.quantities.begin(),
                   result.quantities.end());
    record.history.add_row(figures);
    if (record.history.rows.size() == 1)
      rewrite_history();
    else
      throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
        const auto file = directory / "history.csv";
        AssertThrow(rank != 0 ||
                      std::ofstream(file, std::ios::app)
                        << record.history.to_csv(record.history.rows.size())
                        << std::flush,
                    ExcMessage("Cannot write '" + file.string() +
                               "'. Make room, and use --resume."));
      });

    const auto now = std::chrono::steady_clock::now();
    if (before > 0 &&
        std::floor(20 * time / end) == std::floor(20 * before / end) &&
        now - last_progress < std::chrono::seconds(10))
      return;
    last_progress = now;
    print("  Step " + std::to_string(record.n_steps) +
          ": t = " + describe(time) + " (" +
          std::to_string(int(100 * time / end)) + "%), " + result.solver +
          (result.iterations ?
             ", " + std::to_string(*result.iterations) + " iterations" :
             ""));
  }
} // namespace ncfe::apps
