#ifndef ncfe_solvers_coarsening_h
#define ncfe_solvers_coarsening_h

#include "../assembly/cell_layout.h"

namespace ncfe::internal
{
  /**
   * Whether coarsen() serves the element: each part has one mean per face.
   */
  template <int dim>
  bool
  has_mesh_levels(const FiniteElement<dim> &fe);

  /**
   * The result has no DoFs if no rank can coarsen. All ranks must call this.
   */
  template <int dim>
  Level<dim>
  coarsen(const Level<dim>         &fine,
          const FiniteElement<dim> &fe,
          const MPI_Comm           &communicator);
} // namespace ncfe::internal

#endif
