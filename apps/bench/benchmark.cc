#include <chrono>
#include <limits>

#include "benchmark.h"

namespace ncfe::bench
{
  Times
  race(const Job &ours, const Job &peer)
  {
    const auto seconds = [](const Job &job) {
      job.prepare();
      const auto start = std::chrono::steady_clock::now();
      job.work();
      return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                           start)
        .count();
    };

    Times best{std::numeric_limits<double>::max(),
               std::numeric_limits<double>::max()};
    for (unsigned int round = 0; round < 9; ++round)
      {
        best.ours = std::min(best.ours, seconds(ours));
        best.peer = std::min(best.peer, seconds(peer));
      }
    return best;
  }
} // namespace ncfe::bench
