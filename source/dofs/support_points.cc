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
    struct Located
    {
      std::vector<unsigned int>       cell_dofs;
      std::vector<DoFFunctional<dim>> functionals;
      internal::EdgeReversal          reversal;
    };
    std::vector<std::vector<Located>> leaves(
      dof_handler.get_fe_collection().size());
    for (unsigned int index = 0; index < leaves.size(); ++index)
      for (const auto &leaf : internal::leaves_of(dof_handler.get_fe(index)))
        if (mask[leaf.first_component])
          {
            const auto functionals = internal::functionals_of(*leaf.element);
            AssertThrow(
              functionals,
              ExcMessage(
                leaf.element->get_name() +
                " has no support points. Leave it out with a component mask."));
            leaves[index].push_back({leaf.cell_dofs,
                                     *functionals,
                                     internal::EdgeReversal(*functionals)});
          }

    support_points.clear();
    std::vector<types::global_dof_index> dofs;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
        {
          dofs.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(dofs);
          for (const Located &leaf : leaves[cell->active_fe_index()])
            {
              const auto dof = [&](const unsigned int i) -> auto &
              {
                return dofs[leaf.cell_dofs[i]];
              };
              leaf.reversal.apply(
                leaf.reversal.mask_of(cell),
                [&](const auto i, const auto j) { std::swap(dof(i), dof(j)); },
                [](auto) {});
              for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
                if (support_points.count(dof(i)) == 0)
                  support_points[dof(i)] = mapping.transform_unit_to_real_cell(
                    cell, leaf.functionals[i].location());
            }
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
