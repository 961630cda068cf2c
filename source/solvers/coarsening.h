#ifndef ncfe_solvers_coarsening_h
#define ncfe_solvers_coarsening_h


#include "../assembly/level_dofs.h"

namespace ncfe::internal
{
  /**
   * The result has no DoFs if no rank can coarsen. All ranks must call this.
   */
  template <int dim>
  LevelMesh<dim>
  coarsen(const LevelMesh<dim>     &fine,
          const FiniteElement<dim> &fe,
          const MPI_Comm           &communicator);
} // namespace ncfe::internal

#endif
