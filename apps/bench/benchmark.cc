#include <deal.II/base/utilities.h>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

#include <chrono>
#include <fstream>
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



  double
  peak_memory_of(const std::function<void()> &work)
  {
    // Free memory must not serve as a reserve, nor an earlier peak count.
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    std::ofstream("/proc/self/clear_refs") << 5;

    dealii::Utilities::System::MemoryStats before{}, after{};
    dealii::Utilities::System::get_memory_stats(before);
    work();
    dealii::Utilities::System::get_memory_stats(after);
    return 1024. * static_cast<double>(after.VmHWM - before.VmRSS);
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
