#include <chrono>
#include <limits>

#include "benchmark.h"

namespace ncfe::bench
{
  double
  seconds_of(const std::function<void()> &work)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                         start)
      .count();
  }



  Times
  best_of(const unsigned int             n_rounds,
          const std::function<double()> &ours,
          const std::function<double()> &peer)
  {
    Times best{std::numeric_limits<double>::max(),
               std::numeric_limits<double>::max()};
    for (unsigned int round = 0; round < n_rounds; ++round)
      {
        best.ours = std::min(best.ours, ours());
        best.peer = std::min(best.peer, peer());
      }
    return best;
  }



  Times
  race(const Job &ours, const Job &peer)
  {
    const auto seconds = [](const Job &job) {
      job.prepare();
      return seconds_of(job.work);
    };

    return best_of(
      9, [&]() { return seconds(ours); }, [&]() { return seconds(peer); });
  }
} // namespace ncfe::bench
