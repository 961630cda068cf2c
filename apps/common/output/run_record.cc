#include <ncfe/base/config.h>

#include <nlohmann/json.hpp>

#include <iomanip>
#include <sstream>

#include "run_record.h"

namespace ncfe::apps
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    const std::
      array<std::pair<const char *, CycleResult::Figures CycleResult::*>, 3>
        groups_of_figures = {{{"seconds", &CycleResult::seconds},
                              {"errors", &CycleResult::errors},
                              {"quantities", &CycleResult::quantities}}};

    Json
    json_of(const CycleResult &cycle)
    {
      Json entry = {{"cells", cycle.cells},
                    {"dofs", cycle.dofs},
                    {"solver", cycle.solver},
                    {"assembly", cycle.assembly}};
      if (cycle.iterations)
        entry["iterations"] = *cycle.iterations;
      for (const auto &[group, figures] : groups_of_figures)
        for (const auto &[name, value] : cycle.*figures)
          entry[group][name] = value;
      return entry;
    }



    Json
    json_of(const std::vector<CycleResult> &cycles)
    {
      auto list = Json::array();
      for (const CycleResult &cycle : cycles)
        list.push_back(json_of(cycle));
      return list;
    }



    CycleResult
    result_of(const Json &entry)
    {
      CycleResult cycle;
      entry.at("cells").get_to(cycle.cells);
      entry.at("dofs").get_to(cycle.dofs);
      entry.at("solver").get_to(cycle.solver);
      entry.at("assembly").get_to(cycle.assembly);
      if (entry.contains("iterations"))
        cycle.iterations = entry["iterations"].get<unsigned int>();
      for (const auto &[group, figures] : groups_of_figures)
        if (entry.contains(group))
          for (const auto &figure : entry[group].items())
            (cycle.*figures)
              .emplace_back(figure.key(), figure.value().get<double>());
      return cycle;
    }
  } // namespace



  void
  History::add_row(const CycleResult::Figures &figures)
  {
    if (rows.empty())
      for (const auto &figure : figures)
        columns.push_back(figure.first);

    const std::map<std::string, double> by_name(figures.begin(), figures.end());
    std::vector<double>                &row = rows.emplace_back();
    for (const std::string &column : columns)
      row.push_back(by_name.at(column));
  }



  std::vector<Sample>
  History::samples(const std::string &column,
                   const unsigned int cycle,
                   const double       from) const
  {
    const auto place = [this](const std::string &name) {
      return std::find(columns.begin(), columns.end(), name) - columns.begin();
    };
    const auto of_time = place("time"), of_cycle = place("cycle"),
               of_value = place(column);
    std::vector<Sample> found;
    for (const std::vector<double> &row : rows)
      if (row[of_cycle] == cycle && row[of_time] >= (1 - 1e-12) * from)
        found.push_back({row[of_time], row.at(of_value)});
    return found;
  }



  std::string
  History::to_csv(const std::size_t first_line) const
  {
    std::ostringstream text;
    text << std::setprecision(15);
    const auto write = [&text](const auto &entries) {
      for (std::size_t k = 0; k < entries.size(); ++k)
        text << entries[k] << (k + 1 < entries.size() ? ',' : '\n');
    };
    for (std::size_t line = first_line; line <= rows.size(); ++line)
      line == 0 ? write(columns) : write(rows[line - 1]);
    return text.str();
  }



  RunRecord::RunRecord(const std::string &text)
  {
    try
      {
        const Json record = Json::parse(text);
        for (const Json &cycle : record.at("cycles"))
          cycles.push_back(result_of(cycle));
        present = result_of(record.at("present"));
        record.at("columns").get_to(history.columns);
        record.at("rows").get_to(history.rows);
        record.at("series").get_to(series);
        record.at("input").get_to(input);
        record.at("n_steps").get_to(n_steps);
        record.at("time").get_to(time);
        record.at("last_step").get_to(last_step);
      }
    catch (const Json::exception &)
      {
        AssertThrow(false,
                    ExcMessage(
                      "The checkpoint is damaged, or from another "
                      "program. Use a copy, or run without --resume."));
      }
  }



  std::string
  RunRecord::to_text() const
  {
    return Json{{"cycles", json_of(cycles)},
                {"present", json_of(present)},
                {"columns", history.columns},
                {"rows", history.rows},
                {"series", series},
                {"input", input},
                {"n_steps", n_steps},
                {"time", time},
                {"last_step", last_step}}
      .dump();
  }



  std::string
  RunRecord::results() const
  {
    return Json{{"cycles", json_of(cycles)}}.dump(2) + '\n';
  }
} // namespace ncfe::apps
