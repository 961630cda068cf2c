#ifndef ncfe_dofs_simple_support_h
#define ncfe_dofs_simple_support_h

#include <ncfe/base/config.h>

#include <ncfe/dofs/boundary_values.h>

namespace ncfe
{
  /**
   * Supports a plate simply: on the given parts of the boundary, the values at
   * the vertices become those of the functions, and the normal derivatives stay
   * free. To clamp it, call interpolate_boundary_values().
   *
   * The element must be FE_QuadMorley. DoFs that are constrained already stay
   * as they are. All ranks must call it.
   */
  void
  interpolate_simple_support(const Mapping<2>           &mapping,
                             const DoFHandler<2>        &dof_handler,
                             const BoundaryFunctions<2> &functions,
                             AffineConstraints<double>  &constraints);

  /**
   * The same for one boundary id and the default linear mapping.
   */
  void
  interpolate_simple_support(const DoFHandler<2>       &dof_handler,
                             const types::boundary_id   id,
                             const Function<2>         &function,
                             AffineConstraints<double> &constraints);

  /**
   * The other half of clamping: the normal derivatives become those of the
   * functions, and the values stay free. With a zero function the edge is a
   * line of symmetry. The rest is as for interpolate_simple_support().
   */
  void
  interpolate_symmetry_edges(const DoFHandler<2>        &dof_handler,
                             const BoundaryFunctions<2> &functions,
                             AffineConstraints<double>  &constraints);

  /**
   * Holds a plate at some vertices, where its deflection is then zero. Returns
   * the DoF that carries each support's force.
   *
   * Call it after the other constraints are made, and before close(). It throws
   * on all ranks if a point is no vertex, or a constraint contradicts it.
   */
  std::vector<types::global_dof_index>
  make_point_supports(const DoFHandler<2>         &dof_handler,
                      const std::vector<Point<2>> &points,
                      AffineConstraints<double>   &constraints);
} // namespace ncfe

#endif
