#ifndef ncfe_source_assembly_shortcuts_h
#define ncfe_source_assembly_shortcuts_h

#include "integrator.h"

// Decides from the blocks of a lowered form what must be tabulated, and where
// an element knows a cheaper way.

namespace ncfe::internal
{
  /**
   * For each block, the weight of its Laplacian if an element with linear
   * gradients integrates that by moments, and else LoweredForm::none.
   */
  template <int dim>
  std::vector<unsigned int>
  laplacians_by_moments(const Pass<dim> &pass, const Path path);

  template <int dim>
  TableRequest<dim>
  request_tables(const Pass<dim>                 &pass,
                 const std::vector<unsigned int> &laplacians);
} // namespace ncfe::internal

#endif
