#ifndef ncfe_common_preconditioner_h
#define ncfe_common_preconditioner_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * Algebraic multigrid, or PreconditionAuxiliarySpace where that alone would
   * degrade: for frames and for the library's elements of higher order.
   */
  template <int dim>
  LinearSolver::Inverse
  second_order_preconditioner(const DoFHandler<dim>           &dof_handler,
                              const AffineConstraints<double> &constraints,
                              const Matrix                    &matrix);
} // namespace ncfe::apps

#endif
