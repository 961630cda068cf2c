#ifndef ncfe_dofs_slip_constraints_h
#define ncfe_dofs_slip_constraints_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values_extractors.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/grid/slip_walls.h>

namespace ncfe
{
  /**
   * Sets $u\cdot n = 0$ on walls of any direction, so that the field slides
   * along curved ones even where the cells are straight.
   * @code
   * const ncfe::SlipWalls<dim> walls(tria, {3, 4});
   * ncfe::make_slip_constraints(mapping, dof_handler, u, walls, constraints);
   * @endcode
   *
   * - A mean over a face takes the face's mean normal.
   * - Several moments on an edge make the field tangential at the Gauss points.
   * - A node that faces share takes the sum of their normals, weighted by area,
   *   so that nothing flows through the wall as a whole. Only at a corner does
   *   it get two or three constraints.
   *
   * Call it after the Dirichlet values are in @p constraints, since it leaves
   * constrained components as they are. All ranks must call it.
   */
  template <int dim>
  void
  make_slip_constraints(const Mapping<dim>               &mapping,
                        const DoFHandler<dim>            &dof_handler,
                        const FEValuesExtractors::Vector &field,
                        const SlipWalls<dim>             &walls,
                        AffineConstraints<double>        &constraints);
} // namespace ncfe

#endif
