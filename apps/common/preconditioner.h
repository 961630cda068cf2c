#ifndef ncfe_common_preconditioner_h
#define ncfe_common_preconditioner_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/solvers/multigrid.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * Whether PreconditionMultigrid serves the element, and the coarse mesh is
   * small enough for its direct solver.
   */
  template <int dim>
  bool
  suits_multigrid(const DoFHandler<dim> &dof_handler)
  {
    return PreconditionMultigrid::supports(dof_handler.get_fe()) &&
           dof_handler.get_triangulation().n_cells(0) <=
             (dim == 2 ? 5000 : 1000);
  }

  template <typename Assembler>
  LinearSolver::Inverse
  multigrid_for(const Assembler &assembler)
  {
    const auto multigrid = std::make_shared<PreconditionMultigrid>();
    multigrid->initialize(assembler);
    return LinearSolver::as_inverse(multigrid);
  }

  /**
   * The factors of a matrix in which the owned rows at @p positions, and their
   * columns, are those of the identity.
   */
  LinearSolver::Inverse
  factorize_without(const Matrix                    &matrix,
                    const std::vector<unsigned int> &positions);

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
