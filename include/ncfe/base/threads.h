#ifndef ncfe_base_threads_h
#define ncfe_base_threads_h

#include <ncfe/base/config.h>

#include <functional>
#include <vector>

namespace ncfe::internal
{
  /**
   * Splits a loop over cells into one consecutive part per thread of
   * MultithreadInfo. Short loops stay whole.
   */
  class ThreadPlan
  {
  public:
    /**
     * A "cell" may stand for a @p group of them.
     */
    explicit ThreadPlan(const std::size_t  n_cells,
                        const unsigned int group = 1);

    unsigned int
    n_parts() const
    {
      return starts.size() - 1;
    }

    bool
    is_current() const
    {
      return starts == ThreadPlan(starts.back(), group).starts;
    }

    /**
     * Defers the cells that write to an entry of an earlier part. The others
     * then need no locks. @p for_each_entry takes a cell and a callable.
     */
    template <typename ForEachEntry>
    void
    defer_conflicts(const std::size_t   n_entries,
                    const ForEachEntry &for_each_entry)
    {
      if (n_parts() == 1)
        return;
      std::vector<std::uint16_t> first_part(n_entries, n_parts());
      marks.assign(starts.back(), false);
      for (unsigned int part = 0; part < n_parts(); ++part)
        for (std::size_t cell = starts[part]; cell < starts[part + 1]; ++cell)
          {
            for_each_entry(cell, [&](const std::size_t entry) {
              first_part[entry] =
                std::min<unsigned int>(first_part[entry], part);
              marks[cell] |= first_part[entry] < part;
            });
            if (marks[cell])
              deferred.push_back(cell);
          }
    }

    bool
    is_deferred(const std::size_t cell) const
    {
      return !marks.empty() && marks[cell];
    }

    /**
     * Calls @p work with each part's number and range. If parts throw, the
     * first one's exception is passed on.
     */
    void
    run(const std::function<
        void(unsigned int part, std::size_t begin, std::size_t end)> &work)
      const;

    std::vector<std::size_t> deferred;

  private:
    unsigned int              group;
    std::vector<std::size_t>  starts;
    std::vector<std::uint8_t> marks;
  };
} // namespace ncfe::internal

#endif
