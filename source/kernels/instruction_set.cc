#include "stages.h"

namespace ncfe
{
  const internal::Stages *
  internal::stages_for(const InstructionSet instruction_set)
  {
    using Set = InstructionSet;
    if (instruction_set == Set::scalar)
      return &compiled_stages<Set::scalar>();
#ifdef NCFE_WITH_sse2
    if (instruction_set == Set::sse2)
      return &compiled_stages<Set::sse2>();
#endif
#ifdef NCFE_WITH_avx2
    if (instruction_set == Set::avx2 && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("avx2"))
      return &compiled_stages<Set::avx2>();
#endif
#ifdef NCFE_WITH_avx512
    if (instruction_set == Set::avx512 && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("avx512f"))
      return &compiled_stages<Set::avx512>();
#endif
#ifdef NCFE_WITH_neon
    if (instruction_set == Set::neon)
      return &compiled_stages<Set::neon>();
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
      if (internal::stages_for(set))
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
