#include <deal.II/base/utilities.h>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

#include <fstream>
#include <limits>

#include "benchmark.h"
#include "peer/race.h"

namespace ncfe::bench
{
  double
  seconds_of(const std::function<void()> &work)
  {
    const Stopwatch watch;
    work();
    return watch.seconds();
  }



  void
  Times::note_traffic(const double n_bytes)
  {
    // One array is added to another, both far larger than the caches.
    static const double bandwidth = []() {
      std::vector<double> sums(1 << 24, 1.), terms(sums);
      double              least = std::numeric_limits<double>::max();
      for (unsigned int round = 0; round < 9; ++round)
        least = std::min(least, seconds_of([&]() {
                           for (std::size_t k = 0; k < sums.size(); k += 8)
                             sums[k] += terms[k];
                         }));
      return 3 * sizeof(double) * sums.size() / least;
    }();
    details.emplace_back("gigabytes_per_second", 1e-9 * n_bytes / ours);
    details.emplace_back("share_of_bandwidth", n_bytes / ours / bandwidth);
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
