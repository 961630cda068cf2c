#ifndef ncfe_common_sparsity_h
#define ncfe_common_sparsity_h

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * Makes a distributed matrix with the entries that @p fill adds, or else
   * with those of the cells.
   */
  template <int dim>
  void
  reinit_matrix(Matrix                          &matrix,
                const DoFHandler<dim>           &dof_handler,
                const AffineConstraints<double> &constraints,
                const std::function<void(DynamicSparsityPattern &)> &fill = {})
  {
    const IndexSet        &owned = dof_handler.locally_owned_dofs();
    DynamicSparsityPattern pattern(constraints.get_local_lines());
    fill ?
      fill(pattern) :
      DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
    SparsityTools::distribute_sparsity_pattern(pattern,
                                               owned,
                                               MPI_COMM_WORLD,
                                               constraints.get_local_lines());
    matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
  }
} // namespace ncfe::apps

#endif
