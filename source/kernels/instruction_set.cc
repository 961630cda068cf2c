#include <ncfe/kernels/elliptic_chunk.h>
#include <ncfe/kernels/instruction_set.h>

namespace ncfe
{
  internal::EllipticKernel *
  internal::elliptic_kernel(const InstructionSet instruction_set)
  {
    using Set = InstructionSet;
    if (instruction_set == Set::scalar)
      return &integrate_elliptic_chunk<Set::scalar>;
#if defined(__x86_64__)
    const bool has_fma = __builtin_cpu_supports("fma");
    if (instruction_set == Set::sse2)
      return &integrate_elliptic_chunk<Set::sse2>;
    if (instruction_set == Set::avx2 && has_fma &&
        __builtin_cpu_supports("avx2"))
      return &integrate_elliptic_chunk<Set::avx2>;
    if (instruction_set == Set::avx512 && has_fma &&
        __builtin_cpu_supports("avx512f"))
      return &integrate_elliptic_chunk<Set::avx512>;
#elif defined(__aarch64__)
    if (instruction_set == Set::neon)
      return &integrate_elliptic_chunk<Set::neon>;
#endif
    return nullptr;
  }



  std::vector<InstructionSet>
  available_instruction_sets()
  {
    using Set = InstructionSet;
    std::vector<Set> available;
    for (const Set set :
         {Set::scalar, Set::sse2, Set::neon, Set::avx2, Set::avx512})
      if (internal::elliptic_kernel(set))
        available.push_back(set);
    return available;
  }



  std::string
  to_string(const InstructionSet instruction_set)
  {
    constexpr std::array<const char *, 5> names = {
      {"scalar", "sse2", "neon", "avx2", "avx512"}};
    return names.at(static_cast<std::size_t>(instruction_set));
  }
} // namespace ncfe
