#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <ncfe/base/threads.h>

#include <thread>

namespace ncfe::internal
{
  ThreadPlan::ThreadPlan(const std::size_t n_cells, const unsigned int group)
    : group(group)
  {
    // Waking a thread costs about as much as this many cells.
    constexpr std::size_t shortest = 2048;
    const std::size_t     count =
      std::clamp<std::size_t>(n_cells * group / shortest,
                              1,
                              MultithreadInfo::n_threads());
    for (std::size_t part = 0; part <= count; ++part)
      starts.push_back(n_cells * part / count);
  }



  void
  ThreadPlan::run(
    const std::function<void(unsigned int, std::size_t, std::size_t)> &work)
    const
  {
    if (n_parts() == 1)
      return work(0, 0, starts.back());

    std::vector<std::exception_ptr> failures(n_parts());
    const auto                      run_parts = [&](const unsigned int first,
                               const unsigned int last) {
      for (unsigned int part = first; part < last; ++part)
        try
          {
            work(part, starts[part], starts[part + 1]);
          }
        catch (...)
          {
            failures[part] = std::current_exception();
          }
    };
#ifdef __SANITIZE_THREAD__
    // The sanitizer cannot see how deal.II's scheduler starts and joins tasks.
    std::vector<std::thread> threads;
    for (unsigned int part = 0; part < n_parts(); ++part)
      threads.emplace_back(run_parts, part, part + 1);
    for (std::thread &thread : threads)
      thread.join();
#else
    parallel::apply_to_subranges(0u, n_parts(), run_parts, 1);
#endif
    for (const std::exception_ptr &failure : failures)
      if (failure)
        std::rethrow_exception(failure);
  }
} // namespace ncfe::internal
