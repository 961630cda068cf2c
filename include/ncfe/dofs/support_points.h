#ifndef ncfe_dofs_support_points_h
#define ncfe_dofs_support_points_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>

#include <map>
#include <vector>

namespace ncfe
{
  /**
   * Replaces DoFTools::map_dofs_to_support_points(), for the locally relevant
   * DoFs. A mean counts as located at the center of its face or cell. The
   * points tell where a DoF is, and not what it measures: to set values, use
   * interpolate().
   */
  template <int dim>
  void
  map_dofs_to_support_points(
    const Mapping<dim>                            &mapping,
    const DoFHandler<dim>                         &dof_handler,
    std::map<types::global_dof_index, Point<dim>> &support_points,
    const ComponentMask                           &mask = ComponentMask());

  /**
   * The same for all DoFs of a mesh that is not distributed.
   */
  template <int dim>
  void
  map_dofs_to_support_points(const Mapping<dim>      &mapping,
                             const DoFHandler<dim>   &dof_handler,
                             std::vector<Point<dim>> &support_points,
                             const ComponentMask     &mask = ComponentMask())
  {
    AssertThrow(internal::n_ranks(internal::communicator_of(dof_handler)) == 1,
                ExcMessage("No rank knows all points of a distributed mesh. "
                           "Pass a std::map instead of a vector."));
    std::map<types::global_dof_index, Point<dim>> points;
    ncfe::map_dofs_to_support_points(mapping, dof_handler, points, mask);
    support_points.resize(dof_handler.n_dofs());
    for (const auto &[dof, point] : points)
      support_points[dof] = point;
  }
} // namespace ncfe

#endif
