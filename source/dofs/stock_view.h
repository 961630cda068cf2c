#ifndef ncfe_source_dofs_stock_view_h
#define ncfe_source_dofs_stock_view_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace ncfe::internal
{
  /**
   * Gives each cell of @p twin the element of @p collection whose index it has
   * in @p original, which is on the same mesh.
   */
  template <int dim>
  void
  distribute_like(const DoFHandler<dim>       &original,
                  const hp::FECollection<dim> &collection,
                  DoFHandler<dim>             &twin)
  {
    if (original.has_hp_capabilities())
      for (auto cell = original.begin_active(), other = twin.begin_active();
           cell != original.end();
           ++cell, ++other)
        if (cell->is_locally_owned())
          other->set_active_fe_index(cell->active_fe_index());
    twin.distribute_dofs(collection);
  }

  /**
   * Lets deal.II write the constraints that it can, for a DoFHandler that it
   * would refuse.
   *
   * @p write gets a DoFHandler on the same mesh and with the same components,
   * in which FE_Nothing stands for each mortar element, and FE_Q for each of
   * ours that is coupled nodally. Its constraints are then translated back. It
   * gets the arguments themselves if there is nothing to replace, and is not
   * called if no DoF on a face would be left.
   */
  template <int dim>
  void
  constrain_with_stock_view(
    const DoFHandler<dim>                                  &dof_handler,
    AffineConstraints<double>                              &constraints,
    const std::function<void(const DoFHandler<dim> &,
                             AffineConstraints<double> &)> &write);
} // namespace ncfe::internal

#endif
