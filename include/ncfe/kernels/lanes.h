#ifndef ncfe_kernels_lanes_h
#define ncfe_kernels_lanes_h

// Kernels are templated on a number type, double or an xsimd batch. This file
// gives double the spelling that batches have.

namespace ncfe::internal
{
  inline double
  select(const bool condition, const double if_true, const double if_false)
  {
    return condition ? if_true : if_false;
  }
} // namespace ncfe::internal

#endif
