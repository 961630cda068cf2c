#include "elliptic_kernel.h"

namespace ncfe::internal
{
  namespace
  {
    struct OneLane
    {
      using Number                        = double;
      static constexpr unsigned int width = 1;

      static double
      load(const double *source)
      {
        return *source;
      }

      static void
      store(const double value, double *target)
      {
        *target = value;
      }
    };
  } // namespace

  template <>
  [[gnu::flatten]] void
  integrate_elliptic_chunk<InstructionSet::scalar>(const ClosedForm    &form,
                                                   const EllipticChunk &chunk)
  {
    integrate_batches<OneLane>(form, chunk);
  }
} // namespace ncfe::internal
