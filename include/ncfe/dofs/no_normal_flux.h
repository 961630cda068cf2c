#ifndef ncfe_dofs_no_normal_flux_h
#define ncfe_dofs_no_normal_flux_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/grid/cell_geometry.h>

#include <set>

namespace ncfe
{
  /**
   * Replaces VectorTools::compute_no_normal_flux_constraints(), and has its
   * arguments.
   *
   * For a vector of elements whose DoFs belong to the faces, it sets
   * $u_F\cdot n_F = 0$ for each, with the mean normal of the straight face.
   * With face means, the flux through each face then vanishes exactly. On a
   * curved edge with several moments, it holds at the Gauss points. Elements
   * with the face DoFs of FE_Q, and deal.II's own, get deal.II's constraints.
   *
   * For a curved wall that is meshed by straight cells, and for walls that
   * meet, use make_slip_constraints().
   *
   * All ranks must call it.
   */
  template <int dim>
  void
  compute_no_normal_flux_constraints(
    const DoFHandler<dim>              &dof_handler,
    const unsigned int                  first_vector_component,
    const std::set<types::boundary_id> &boundary_ids,
    AffineConstraints<double>          &constraints,
    const Mapping<dim> &mapping = internal::linear_mapping<dim>());
} // namespace ncfe

#endif
