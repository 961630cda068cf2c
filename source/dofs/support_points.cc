#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/dofs/support_points.h>
#include <ncfe/fe/components.h>

namespace ncfe
{
  template <int dim>
  void
  map_dofs_to_support_points(
    const Mapping<dim>                            &mapping,
    const DoFHandler<dim>                         &dof_handler,
    std::map<types::global_dof_index, Point<dim>> &support_points,
    const ComponentMask                           &mask)
  {
    internal::require_dofs(dof_handler, mask);
    std::vector<std::map<unsigned int, Point<dim>>> unit_points(
      dof_handler.get_fe_collection().size());
    for (unsigned int index = 0; index < unit_points.size(); ++index)
      for (const auto &leaf : internal::leaves_of(dof_handler.get_fe(index)))
        if (mask[leaf.first_component])
          {
            const auto functionals = internal::functionals_of(*leaf.element);
            AssertThrow(
              functionals,
              ExcMessage(
                leaf.element->get_name() +
                " has no support points. Leave it out with a component mask."));
            for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
              unit_points[index][leaf.cell_dofs[i]] =
                (*functionals)[i].location();
          }

    support_points.clear();
    std::vector<types::global_dof_index> dofs;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
        {
          dofs.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(dofs);
          for (const auto &[i, point] : unit_points[cell->active_fe_index()])
            if (support_points.count(dofs[i]) == 0)
              support_points[dofs[i]] =
                mapping.transform_unit_to_real_cell(cell, point);
        }
  }

  template void
  map_dofs_to_support_points(const Mapping<2> &,
                             const DoFHandler<2> &,
                             std::map<types::global_dof_index, Point<2>> &,
                             const ComponentMask &);
  template void
  map_dofs_to_support_points(const Mapping<3> &,
                             const DoFHandler<3> &,
                             std::map<types::global_dof_index, Point<3>> &,
                             const ComponentMask &);
} // namespace ncfe
