#ifndef ncfe_solvers_coarsening_h
#define ncfe_solvers_coarsening_h

#include <ncfe/assembly/cell_operator.h>

#include "level_dofs.h"

namespace ncfe::internal
{
  /**
   * A rank's part of a level. Siblings are consecutive.
   */
  template <int dim>
  struct LevelMesh
  {
    typename CellOperator<dim>::Cells cells;
    std::unique_ptr<LevelDoFs>        dofs;

    /// Whether a cell replaces a family of the finer level.
    std::vector<bool> is_parent;
  };


  template <int dim>
  LevelMesh<dim>
  finest_level(const DoFHandler<dim>           &dof_handler,
               const AffineConstraints<double> &constraints);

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
