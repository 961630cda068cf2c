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

  /**
   * The fastest of several runs each. The sides take turns, so that a busy
   * machine slows both.
   */
  Times
  race(const Job &ours, const Job &peer);

  std::vector<Benchmark>
  assembly_benchmarks();
} // namespace ncfe::bench

#endif
