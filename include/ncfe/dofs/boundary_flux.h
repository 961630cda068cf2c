#ifndef ncfe_dofs_boundary_flux_h
#define ncfe_dofs_boundary_flux_h

#include <ncfe/base/config.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>

namespace ncfe
{
  /**
   * Dirichlet values that keep the mean of each component over each face, and
   * so the flux of a velocity.
   *
   * Elements with face means get what interpolate_boundary_values() gives.
   * With DoFs on vertices that function loses flux, above all where the data
   * jump, as at the lid of a cavity. Here a DoF between two boundary ids takes
   * the value that is nearer to zero, and the DoFs inside each face make up
   * for the rest. `FE_Q(1)` has none, and is only interpolated.
   *
   * DoFs that are constrained already stay as they
   * are. All ranks must call it.
   */
  template <int dim>
  void
  interpolate_boundary_values_keeping_flux(
    const Mapping<dim>           &mapping,
    const DoFHandler<dim>        &dof_handler,
    const BoundaryFunctions<dim> &functions,
    AffineConstraints<double>    &constraints,
    const ComponentMask          &mask = ComponentMask());

  /**
   * The same for default_mapping().
   */
  template <int dim>
  void
  interpolate_boundary_values_keeping_flux(
    const DoFHandler<dim>        &dof_handler,
    const BoundaryFunctions<dim> &functions,
    AffineConstraints<double>    &constraints,
    const ComponentMask          &mask = ComponentMask())
  {
    internal::require_dofs(dof_handler, mask);
    interpolate_boundary_values_keeping_flux(default_mapping(
                                               dof_handler.get_fe()),
                                             dof_handler,
                                             functions,
                                             constraints,
                                             mask);
  }
} // namespace ncfe

#endif
