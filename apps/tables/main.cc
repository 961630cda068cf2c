#include <deal.II/base/convergence_table.h>

#include <ncfe/base/collective.h>

#include <nlohmann/json.hpp>

#include <iostream>
#include <regex>

#include "table.h"

namespace ncfe::tables
{
  namespace
  {
    void
    print(const Table &table)
    {
      ConvergenceTable text;
      for (const Row &row : table.rows)
        {
          text.add_value("n", row.cells_per_direction);
          text.add_value("dofs", row.dofs);
          for (const unsigned int k : {0, 1})
            for (const auto &[source, errors] :
                 {std::pair(" ours", row.ours), std::pair(" paper", row.paper)})
              {
                const std::string column =
                  std::string(k ? "H1" : "L2") + source;
                text.add_value(column, errors[k]);
                text.set_scientific(column, true);
                text.set_precision(column, 6);
              }
        }
      for (const char *column : {"L2 ours", "L2 paper", "H1 ours", "H1 paper"})
        text.evaluate_convergence_rates(column,
                                        ConvergenceTable::reduction_rate_log2);

      // Next to an entry that is zero, there is no order.
      std::ostringstream columns;
      text.write_text(columns);
      std::cout << table.name << ": " << table.caption << '\n'
                << std::regex_replace(columns.str(),
                                      std::regex("[- ]inf"),
                                      "   -")
                << std::endl;
    }



    nlohmann::ordered_json
    to_json(const Table &table)
    {
      nlohmann::ordered_json rows;
      for (const Row &row : table.rows)
        rows.push_back({{"n", row.cells_per_direction},
                        {"dofs", row.dofs},
                        {"ours", row.ours},
                        {"paper", row.paper}});
      return rows;
    }



    int
    run(std::vector<std::string> words)
    {
      const auto take = [&](const std::string &word) {
        const auto end   = std::remove(words.begin(), words.end(), word);
        const bool found = end != words.end();
        words.erase(end, words.end());
        return found;
      };
      const bool as_json = take("--json"), wants_help = take("--help"),
                 wants_kim = take("kim"), wants_hu_zhang = take("hu-zhang");
      if (wants_help || !words.empty())
        {
          (wants_help ? std::cout : std::cerr)
            << "Usage: ncfe-tables [kim] [hu-zhang] [--json]\n"
               "Recomputes the tables of Kim et al. and of Hu and Zhang, and "
               "prints them beside\nthe papers' figures, each with its "
               "order.\n";
          return wants_help ? 0 : 2;
        }

      nlohmann::ordered_json all;
      for (const auto &[compute, is_wanted] :
           {std::pair(&kim_et_al, wants_kim || !wants_hu_zhang),
            std::pair(&hu_zhang, wants_hu_zhang || !wants_kim)})
        for (const Table &table : is_wanted ? compute() : std::vector<Table>())
          if (as_json)
            all[table.name] = to_json(table);
          else
            print(table);
      if (as_json)
        std::cout << all.dump(2) << '\n';
      return 0;
    }
  } // namespace
} // namespace ncfe::tables



int
main(int argc, char **argv)
{
  try
    {
      return ncfe::tables::run({argv + 1, argv + argc});
    }
  catch (const std::exception &exception)
    {
      std::cerr << "ncfe-tables: error: " << ncfe::message_of(exception)
                << '\n';
      return 1;
    }
}
