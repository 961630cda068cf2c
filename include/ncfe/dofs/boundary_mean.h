#ifndef ncfe_dofs_boundary_mean_h
#define ncfe_dofs_boundary_mean_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <set>

namespace ncfe
{
  /**
   * Adds the one constraint $\int_\Gamma u_h = 0$, which fixes the constant of
   * a pure Neumann problem. $\Gamma$ has the given boundary ids, or without any
   * is the whole boundary.
   *
   * Setting the sum of the boundary DoFs to zero does not do that: they may be
   * higher moments, or the coefficients of a frame. Call this after all other
   * constraints, and before close(). It serves deal.II's elements too.
   *
   * The constraint couples all of $\Gamma$, so the mesh must be on one rank.
   */
  template <int dim>
  void
  make_zero_boundary_mean_constraint(
    const Mapping<dim>                 &mapping,
    const DoFHandler<dim>              &dof_handler,
    AffineConstraints<double>          &constraints,
    const unsigned int                  component    = 0,
    const std::set<types::boundary_id> &boundary_ids = {});
} // namespace ncfe

#endif
