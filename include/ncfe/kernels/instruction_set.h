#ifndef ncfe_kernels_instruction_set_h
#define ncfe_kernels_instruction_set_h

#include <string>
#include <vector>

namespace ncfe
{
  /**
   * The instruction sets for which the assembly kernels are compiled.
   */
  enum class InstructionSet
  {
    scalar, ///< One cell at a time; runs everywhere.
    sse2,   ///< Two cells at a time, x86-64.
    neon,   ///< Two cells at a time, 64-bit ARM.
    avx2,   ///< Four cells at a time, x86-64.
    avx512  ///< Eight cells at a time, x86-64.
  };

  /**
   * The instruction sets that this CPU has, from the narrowest to the widest.
   */
  std::vector<InstructionSet>
  available_instruction_sets();

  /**
   * The name of the enumerator.
   */
  std::string
  to_string(const InstructionSet instruction_set);
} // namespace ncfe

#endif
