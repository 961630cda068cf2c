#ifndef ncfe_bench_benchmark_h
#define ncfe_bench_benchmark_h

#include <functional>
#include <string>
#include <vector>

namespace ncfe::bench
{
  /**
   * Seconds for the same job.
   */
  struct Times
  {
    double ours;
    double peer;

    /// Zero unless memory is compared too.
    double our_bytes  = 0;
    double peer_bytes = 0;

    /// More figures, by their key in the results.
    std::vector<std::pair<std::string, double>> details = {};

    /**
     * Notes which share of the memory's bandwidth we reach, if our job must
     * read and write @p n_bytes in all.
     */
    void
    note_traffic(const double n_bytes);
  };

  struct Benchmark
  {
    std::string name;
    std::string description;

    /// Throws if either side computes the wrong thing.
    std::function<Times(unsigned int refinements)> run;
  };

  /**
   * A job to time, and what comes before each run without being timed.
   */
  struct Job
  {
    std::function<void()> work;
    std::function<void()> prepare = []() {};
  };

  double
  seconds_of(const std::function<void()> &work);

  /**
   * By how many bytes the resident memory grows at most. Zero except on Linux.
   */
  double
  peak_memory_of(const std::function<void()> &work);

  /**
   * The least that each side reports. They take turns, so that a busy machine
   * slows both.
   */
  Times
  best_of(const unsigned int             n_rounds,
          const std::function<double()> &ours,
          const std::function<double()> &peer);

  /**
   * The fastest of nine runs each.
   */
  Times
  race(const Job &ours, const Job &peer);

  std::vector<Benchmark>
  assembly_benchmarks();

  std::vector<Benchmark>
  weak_form_benchmarks();

  std::vector<Benchmark>
  adaptivity_benchmarks();

  std::vector<Benchmark>
  reduced_rule_benchmarks();

  std::vector<Benchmark>
  higher_order_benchmarks();

  std::vector<Benchmark>
  plate_benchmarks();

  std::vector<Benchmark>
  distributed_benchmarks();

  Benchmark
  navier_stokes_benchmark();

  /**
   * Unless the @p peer_program is empty when they run, it stands in for the
   * peers that are built in.
   */
  std::vector<Benchmark>
  race_benchmarks(const std::string &peer_program);
} // namespace ncfe::bench

#endif
