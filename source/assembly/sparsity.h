#ifndef ncfe_source_assembly_sparsity_h
#define ncfe_source_assembly_sparsity_h

#include "entry_positions.h"

namespace ncfe::internal
{
  /**
   * Gives @p add, row by row and in ascending order, the entries to which
   * Scatter can write for these terms on their items.
   */
  template <int dim>
  void
  add_couplings(const AssemblyLayout<dim>              &layout,
                const Terms<dim>                       &terms,
                const FluxCorrections<dim>             *corrections,
                const std::function<void(types::global_dof_index,
                                         const types::global_dof_index *,
                                         std::size_t)> &add);
} // namespace ncfe::internal

#endif
