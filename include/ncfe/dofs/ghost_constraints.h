#ifndef ncfe_dofs_ghost_constraints_h
#define ncfe_dofs_ghost_constraints_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace ncfe
{
  /**
   * Gives the DoFs of ghost cells the constraints that their owners have.
   *
   * A rank cannot see the hanging nodes on the far side of a ghost cell.
   * Cell integrals never need them, but integrals over faces do, such as a
   * penalty on jumps. Call this after close(). The constraints are closed
   * again, and their get_local_lines() may have grown: give those rows to the
   * sparsity pattern.
   *
   * All ranks must call it. On one rank it does nothing.
   */
  template <int dim>
  void
  import_ghost_constraints(const DoFHandler<dim>     &dof_handler,
                           AffineConstraints<double> &constraints);
} // namespace ncfe

#endif
