#ifndef ncfe_source_assembly_batched_assembly_h
#define ncfe_source_assembly_batched_assembly_h

#include <ncfe/kernels/elliptic_chunk.h>

#include "cell_table.h"
#include "elliptic_form.h"

namespace ncfe::internal
{
  /**
   * Gathers chunks of cells, runs @p kernel on each, and scatters the results.
   */
  template <int dim>
  void
  assemble_in_batches(const EllipticForm<dim> &form,
                      const ClosedForm        &basis,
                      EllipticKernel          &kernel,
                      CellTable<dim>          &cells,
                      const AssemblyTarget    &target);

  /**
   * CellOperator::integrate with @p kernel.
   */
  template <int dim>
  void
  pack_in_batches(const EllipticForm<dim>                 &form,
                  const ClosedForm                        &basis,
                  EllipticKernel                          &kernel,
                  const typename CellOperator<dim>::Cells &cells,
                  double                                  *packed);
} // namespace ncfe::internal

#endif
