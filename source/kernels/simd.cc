// Compiled once per instruction set. Everything is inlined into the one
// exported function: the linker could otherwise hand a wide copy of an inline
// function to code that runs on a narrower CPU.

#include <xsimd/xsimd.hpp>

#include "elliptic_kernel.h"

namespace ncfe::internal
{
  namespace
  {
    struct SimdLanes
    {
      using Number = xsimd::batch<double, NCFE_ARCHITECTURE>;
      static constexpr unsigned int width = Number::size;

      static Number
      load(const double *source)
      {
        return Number::load_aligned(source);
      }

      static void
      store(const Number &value, double *target)
      {
        value.store_aligned(target);
      }
    };
  } // namespace

  template <>
  [[gnu::flatten]] void
  integrate_elliptic_chunk<InstructionSet::NCFE_INSTRUCTION_SET>(
    const ClosedForm    &form,
    const EllipticChunk &chunk)
  {
    integrate_batches<SimdLanes>(form, chunk);
  }
} // namespace ncfe::internal
