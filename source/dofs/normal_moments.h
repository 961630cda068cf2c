#ifndef ncfe_source_dofs_normal_moments_h
#define ncfe_source_dofs_normal_moments_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/grid/slip_walls.h>

namespace ncfe::internal
{
  /**
   * compute_no_normal_flux_constraints() for DoFs that belong to the faces.
   * With @p walls, the normal turns along straight edges too.
   */
  template <int dim>
  void
  constrain_normal_moments(const Mapping<dim>    &mapping,
                           const DoFHandler<dim> &dof_handler,
                           const unsigned int     first_vector_component,
                           const std::set<types::boundary_id> &boundary_ids,
                           const SlipWalls<dim>               *walls,
                           AffineConstraints<double>          &constraints);
} // namespace ncfe::internal

#endif
