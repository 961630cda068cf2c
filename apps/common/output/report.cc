#include <deal.II/base/convergence_table.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/base/collective.h>

#include <unistd.h>

#include <fstream>
#include <iomanip>
#include <iostream>

#include "report.h"

namespace ncfe::apps
{
  namespace
  {
    std::string
    graphics_stem(const std::size_t cycle)
    {
      return "solution-" +
             Utilities::int_to_string(
               cycle, cycle < 100 ? 2 : numbers::invalid_unsigned_int);
    }



    /**
     * Gives a column five significant digits for an error or else eight, and
     * more until two digits of the change between any two cycles show.
     */
    void
    format_column(const std::string         &name,
                  const std::vector<double> &values,
                  const bool                 is_error,
                  ConvergenceTable          &table)
    {
      const auto exponent = [](const double value) {
        return static_cast<int>(std::floor(std::log10(std::abs(value))));
      };
      int  n_digits = is_error ? 5 : 8, lowest = 0, highest = 0;
      bool are_counts = true;
      for (std::size_t k = 0; k < values.size(); ++k)
        if (const double value = values[k]; std::isnormal(value))
          {
            are_counts &= value == std::round(value);
            lowest  = std::min(lowest, exponent(value));
            highest = std::max(highest, exponent(value));
            for (const std::size_t other : {k - 1, k + 1})
              if (other < values.size() && std::isnormal(value - values[other]))
                n_digits = std::max(n_digits,
                                    exponent(value) -
                                      exponent(value - values[other]) + 2);
          }
      n_digits = std::min(n_digits, 15);

      const bool is_scientific = is_error || lowest < -3 || highest > 6;
      table.set_scientific(name, is_scientific);
      table.set_precision(name,
                          is_scientific ? n_digits - 1 :
                          are_counts    ? 1 :
                                          n_digits - 1 - lowest);
    }
  } // namespace



  void
  Report::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Output/Graphics",
                       "true",
                       "Whether to write VTU files.",
                       Patterns::Bool());
    parameters.declare("Output/Subdivisions",
                       "1",
                       "Pieces per direction in which a cell is drawn. Each "
                       "cell has its own nodes, so jumps show.",
                       Patterns::Integer(1, 32));
  }



  Report::Report(const Parameters &parameters, const std::string &directory)
    : parameters(parameters)
    , directory(directory)
    , rank(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))
  {
    // Found out now, so that no long solve is lost to it.
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      AssertThrow(!directory.empty(),
                  ExcMessage("--output needs the name of a directory."));
      std::error_code       ignored;
      std::filesystem::path existing = std::filesystem::absolute(directory);
      while (!std::filesystem::exists(existing, ignored))
        existing = existing.parent_path();
      AssertThrow(std::filesystem::is_directory(existing) &&
                    access(existing.c_str(), W_OK | X_OK) == 0,
                  ExcMessage(
                    "Cannot write into '" + directory + "', because '" +
                    existing.string() +
                    "' is no writable directory. Choose another --output."));
    });
  }



  void
  Report::print(const std::string &line) const
  {
    if (rank == 0)
      std::cout << line << std::endl;
  }



  void
  Report::warn(const std::string &text, const std::string &topic)
  {
    if (topics.insert(topic.empty() ? text : topic).second && rank == 0)
      std::cerr << "Warning: " + text + "\n";
  }



  bool
  Report::wants_graphics() const
  {
    return parameters.get_bool("Output/Graphics");
  }



  void
  Report::replace_file(const std::string                         &name,
                       const std::function<void(std::ostream &)> &write) const
  {
    const auto target = directory / name;
    const auto draft =
      directory / ("." + name + "." + std::to_string(getpid()));
    std::error_code error;
    std::filesystem::create_directories(directory, error);

    std::ofstream file(draft);
    try
      {
        file.exceptions(std::ios::failbit | std::ios::badbit);
        write(file);
        file.close();
        std::filesystem::rename(draft, target);
      }
    catch (const std::system_error &)
      {
        const std::string reason = std::strerror(errno);
        std::filesystem::remove(draft, error);
        AssertThrow(false,
                    ExcMessage("Cannot write '" + target.string() +
                               "': " + reason + "."));
      }
  }



  template <int dim>
  void
  Report::write_graphics(DataOut<dim>               &data_out,
                         const unsigned int          geometry_order,
                         const std::optional<double> time)
  {
    DataOutBase::VtkFlags flags;
    flags.compression_level   = decltype(flags.compression_level)::best_speed;
    flags.print_date_and_time = false;
    data_out.set_flags(flags);

    // A formula may throw in a postprocessor, and deal.II would abort in a
    // thread.
    const unsigned int n_threads = MultithreadInfo::n_threads();
    MultithreadInfo::set_thread_limit(1);
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      const std::string path = "Output/Subdivisions";
      data_out.build_patches(MappingQ<dim>(geometry_order),
                             parameters.has_default_value(path) ?
                               std::max(geometry_order,
                                        parameters.get_count(path)) :
                               parameters.get_count(path),
                             geometry_order > 1 ?
                               DataOut<dim>::curved_inner_cells :
                               DataOut<dim>::no_curved_cells);
    });
    MultithreadInfo::set_thread_limit(n_threads);

    // Ranks without cells write no piece: ParaView stumbles over empty ones.
    const std::string stem =
      graphics_stem(record.cycles.size()) +
      (time ? "-" + Utilities::int_to_string(record.series.size(),
                                             record.series.size() < 10000 ?
                                               4 :
                                               numbers::invalid_unsigned_int) :
              "");
    std::vector<std::string> pieces;
    const bool               has_cells = !data_out.get_patches().empty();
    const auto               all_have =
      Utilities::MPI::all_gather(MPI_COMM_WORLD, int(has_cells));
    const auto piece = [&](const unsigned int owner) {
      return stem + "." + std::to_string(owner) + ".vtu";
    };
    for (unsigned int owner = 0; owner < all_have.size(); ++owner)
      if (all_have[owner])
        pieces.push_back(piece(owner));

    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      if (!has_cells)
        return;
      replace_file(piece(rank), [&](auto &out) { data_out.write_vtu(out); });
      if (piece(rank) == pieces.front())
        replace_file(stem + ".pvtu", [&](auto &out) {
          data_out.write_pvtu_record(out, pieces);
        });
    });
    if (!time)
      return;
    record.series.emplace_back(*time, stem + ".pvtu");
    write_series(record.series);
  }



  void
  Report::write_series(
    const std::vector<std::pair<double, std::string>> &series) const
  {
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      if (rank == 0 && !series.empty())
        replace_file("solution.pvd", [&](auto &out) {
          DataOutBase::write_pvd_record(out, series);
        });
    });
  }



  void
  Report::finish_cycle(const CycleResult &result)
  {
    record.cycles.push_back(result);
    record.series.clear();
    if (std::exchange(record.n_steps, 0) == 0 && wants_graphics())
      {
        std::vector<std::pair<double, std::string>> series;
        for (std::size_t cycle = 0; cycle < record.cycles.size(); ++cycle)
          series.emplace_back(cycle, graphics_stem(cycle) + ".pvtu");
        write_series(series);
      }
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      if (rank != 0)
        return;
      replace_file("parameters-used.prm",
                   [&](auto &out) { out << parameters.to_text(); });
      replace_file("results.json", [&](auto &out) { out << record.results(); });
    });
  }



  std::string
  Report::list_quantities() const
  {
    const auto        &cycles = record.cycles;
    const std::size_t  first  = std::max<std::size_t>(cycles.size(), 5) - 5;
    std::ostringstream text;
    text << '\n' << std::setw(28) << "";
    for (std::size_t cycle = first; cycle < cycles.size(); ++cycle)
      text << std::setw(18) << "cycle " + std::to_string(cycle);
    for (std::size_t k = 0; k < cycles.back().quantities.size(); ++k)
      {
        text << '\n'
             << std::left << std::setw(28) << cycles.back().quantities[k].first
             << std::right << std::setprecision(10);
        for (std::size_t cycle = first; cycle < cycles.size(); ++cycle)
          text << std::setw(18) << cycles[cycle].quantities.at(k).second;
      }
    return text.str() + "\n";
  }



  void
  Report::print_table() const
  {
    const auto      &cycles         = record.cycles;
    const bool       fits_one_table = cycles.back().quantities.size() <= 8;
    ConvergenceTable table;

    // By name, and whether it is an error.
    std::map<std::pair<std::string, bool>, std::vector<double>> columns;
    for (const CycleResult &cycle : cycles)
      {
        table.add_value("cells", cycle.cells);
        table.add_value("dofs", cycle.dofs);
        table.add_value("iterations",
                        cycle.iterations ? std::to_string(*cycle.iterations) :
                                           "-");
        for (const auto *figures : {&cycle.errors, &cycle.quantities})
          for (const auto &[name, value] : *figures)
            if (fits_one_table || figures == &cycle.errors)
              {
                table.add_value(name, value);
                columns[{name, figures == &cycle.errors}].push_back(value);
              }
      }
    for (const auto &[column, values] : columns)
      format_column(column.first, values, column.second, table);
    for (const auto &[name, value] : cycles.back().errors)
      table.evaluate_convergence_rates(name,
                                       "cells",
                                       ConvergenceTable::reduction_rate_log2,
                                       parameters.get_count("Dimension"));

    std::ostringstream text;
    table.write_text(text);
    print("\n" + text.str() + (fits_one_table ? "" : list_quantities()) +
          "\nResults are in " + directory.string());
  }

  template void
  Report::write_graphics(DataOut<2> &, unsigned int, std::optional<double>);
  template void
  Report::write_graphics(DataOut<3> &, unsigned int, std::optional<double>);
} // namespace ncfe::apps
