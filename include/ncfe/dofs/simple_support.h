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
} // namespace ncfe

#endif
