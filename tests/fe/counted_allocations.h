#ifndef ncfe_tests_fe_counted_allocations_h
#define ncfe_tests_fe_counted_allocations_h

// Replaces operator new, so only one source of a program may include this.

#include <atomic>
#include <cstdlib>
#include <new>

std::atomic<std::size_t> n_allocations{0};

// Not inlined, or GCC takes the pair of malloc and delete for a mismatch.
[[gnu::noinline]] void *
operator new(const std::size_t size)
{
  ++n_allocations;
  return std::malloc(size);
}

// A sanitizer has its own version, which does not call the one above.
void *
operator new(const std::size_t size, const std::nothrow_t &) noexcept
{
  return operator new(size);
}

[[gnu::noinline]] void
operator delete(void *memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void
operator delete(void *memory, std::size_t) noexcept
{
  std::free(memory);
}

#endif
