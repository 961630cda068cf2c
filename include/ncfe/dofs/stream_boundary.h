#ifndef ncfe_dofs_stream_boundary_h
#define ncfe_dofs_stream_boundary_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace ncfe
{
  using BoundaryVelocity =
    std::function<Tensor<1, 2>(types::boundary_id, const Point<2> &)>;

  /**
   * Clamps a function $\psi$ of FE_QuadMorley so that its discrete_curl() has
   * this @p velocity on the boundary. There $\psi$ starts at zero in some
   * vertex, and grows by the outflow.
   *
   * It returns the net outflow, which should vanish, and is taken evenly from
   * all edges. The boundary must be one closed line. All ranks must call it.
   */
  double
  constrain_stream_function(const DoFHandler<2>       &dof_handler,
                            const BoundaryVelocity    &velocity,
                            AffineConstraints<double> &constraints);
} // namespace ncfe

#endif
