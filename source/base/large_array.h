#ifndef ncfe_source_base_large_array_h
#define ncfe_source_base_large_array_h

#ifdef __linux__
#  include <sys/mman.h>
#endif

#include <cstdint>
#include <new>
#include <vector>

namespace ncfe::internal
{
  /**
   * Aligns to cache lines, and asks for huge pages. Mapping small ones takes
   * longer than several passes over the array.
   */
  template <typename Entry>
  struct LargeAllocator
  {
    using value_type = Entry;

    LargeAllocator() = default;

    template <typename Other>
    LargeAllocator(const LargeAllocator<Other> &)
    {}

    Entry *
    allocate(const std::size_t size) const
    {
      const std::size_t n_bytes = size * sizeof(Entry);
      auto *const       start =
        static_cast<char *>(::operator new(n_bytes, std::align_val_t(64)));
#ifdef MADV_HUGEPAGE
      if (constexpr std::size_t huge_page = 1 << 21; n_bytes >= 2 * huge_page)
        {
          const std::size_t lead =
            -reinterpret_cast<std::uintptr_t>(start) % huge_page;
          madvise(start + lead,
                  (n_bytes - lead) / huge_page * huge_page,
                  MADV_HUGEPAGE);
        }
#endif
      return reinterpret_cast<Entry *>(start);
    }

    void
    deallocate(Entry *const start, std::size_t) const
    {
      ::operator delete(start, std::align_val_t(64));
    }

    bool
    operator==(const LargeAllocator &) const
    {
      return true;
    }

    bool
    operator!=(const LargeAllocator &) const
    {
      return false;
    }
  };

  template <typename Entry>
  using LargeArray = std::vector<Entry, LargeAllocator<Entry>>;
} // namespace ncfe::internal

#endif
