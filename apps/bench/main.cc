#include <deal.II/base/mpi.h>
#include <deal.II/base/patterns.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/kernels/instruction_set.h>

#include <nlohmann/json.hpp>

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    struct Request
    {
      std::vector<Benchmark> benchmarks;
      std::string            json_file;
      std::string            peer_program;
      unsigned int           refinements = 9;
      bool                   wants_help  = false;
    };

    std::vector<Benchmark>
    all_benchmarks(const Request &request)
    {
      std::vector<Benchmark> all;
      for (const auto &group : {assembly_benchmarks(),
                                weak_form_benchmarks(),
                                reduced_rule_benchmarks(),
                                higher_order_benchmarks(),
                                plate_benchmarks(),
                                distributed_benchmarks(),
                                race_benchmarks(request.peer_program),
                                adaptivity_benchmarks()})
        all.insert(all.end(), group.begin(), group.end());
      all.push_back(navier_stokes_benchmark());
      return all;
    }



    Benchmark
    find_benchmark(const std::string &name, const Request &request)
    {
      std::vector<std::string> names = {"--json",
                                        "--refinements",
                                        "--peer",
                                        "--help"};
      for (const Benchmark &benchmark : all_benchmarks(request))
        {
          if (benchmark.name == name)
            return benchmark;
          names.push_back(benchmark.name);
        }
      throw std::invalid_argument("There is no benchmark or option '" + name +
                                  "'. Did you mean " +
                                  nearest_word(name, names) + "?");
    }



    /**
     * The benchmarks refer to the @p request.
     */
    void
    read_request(const std::vector<std::string> &arguments, Request &request)
    {
      for (auto word = arguments.begin(); word != arguments.end(); ++word)
        if (*word == "--help")
          request.wants_help = true;
        else if (*word == "--json")
          {
            if (++word == arguments.end() ||
                !std::ofstream(*word, std::ios::app))
              throw std::invalid_argument("--json needs a writable file.");
            request.json_file = *word;
          }
        else if (*word == "--peer")
          {
            if (++word == arguments.end() || !std::ifstream(*word))
              throw std::invalid_argument(
                "--peer needs a program that was built from apps/bench/peer.");
            request.peer_program = std::filesystem::absolute(*word).string();
          }
        else if (*word == "--refinements")
          {
            if (++word == arguments.end() ||
                !Patterns::Integer(2, 11).match(*word))
              throw std::invalid_argument(
                "--refinements needs a number from 2 to 11.");
            request.refinements = std::stoul(*word);
          }
        else
          request.benchmarks.push_back(find_benchmark(*word, request));

      if (request.benchmarks.empty())
        request.benchmarks = all_benchmarks(request);
    }



    void
    print_help(const Request &request)
    {
      std::cout
        << "Usage: ncfe-bench [NAME...] [--json FILE] [--refinements N] "
           "[--peer PROGRAM]\n"
           "Times ncfe and a peer from deal.II on one thread, on a mesh with "
           "2^N (512)\n"
           "cells per direction. Without a name, all benchmarks run. PROGRAM\n"
           "has the matrix-free peers, built against another deal.II.\n\n";
      for (const Benchmark &benchmark : all_benchmarks(request))
        std::cout << "  " << std::left << std::setw(24) << benchmark.name
                  << benchmark.description << '\n';
    }



    void
    run(const Request &request)
    {
      if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
        throw std::invalid_argument(
          "The benchmarks are serial. Start them without mpirun.");
      std::cout << "Instruction set: "
                << to_string(available_instruction_sets().back()) << '\n';

      nlohmann::ordered_json results;
      for (const Benchmark &benchmark : request.benchmarks)
        {
          const auto [ours, peer, our_bytes, peer_bytes, details] =
            benchmark.run(request.refinements);
          results[benchmark.name] = {{"ours", ours}, {"peer", peer}};
          std::cout << std::left << std::setw(24) << benchmark.name
                    << std::fixed << std::setprecision(2) << "ours "
                    << 1e3 * ours << " ms, peer " << 1e3 * peer
                    << " ms, peer/ours " << peer / ours;
          if (peer_bytes > 0)
            {
              results[benchmark.name]["ours_bytes"] = our_bytes;
              results[benchmark.name]["peer_bytes"] = peer_bytes;
              std::cout << "; ours " << 1e-6 * our_bytes << " MB, peer "
                        << 1e-6 * peer_bytes << " MB";
            }
          std::cout << std::defaultfloat << std::setprecision(4);
          for (const auto &[key, figure] : details)
            {
              results[benchmark.name][key] = figure;
              std::cout << (key == details[0].first ? "\n    " : ", ") << key
                        << ' ' << figure;
            }
          std::cout << std::endl;
        }
      if (!request.json_file.empty())
        AssertThrow(std::ofstream(request.json_file)
                      << results.dump(2) << std::endl,
                    ExcMessage("Cannot write '" + request.json_file + "'."));
    }
  } // namespace
} // namespace ncfe::bench



int
main(int argc, char **argv)
{
  using namespace ncfe;
  try
    {
      // PETSc would act on options such as --help.
      int                                    n_passed = 1;
      const Utilities::MPI::MPI_InitFinalize mpi(n_passed, argv, 1);
      bench::Request                         request;
      bench::read_request({argv + 1, argv + argc}, request);
      request.wants_help ? bench::print_help(request) : bench::run(request);
      return 0;
    }
  catch (const std::exception &exception)
    {
      std::cerr << "ncfe-bench: error: " << ncfe::message_of(exception) << '\n';
      return dynamic_cast<const std::invalid_argument *>(&exception) ? 2 : 1;
    }
}
