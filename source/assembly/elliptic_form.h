#ifndef ncfe_source_assembly_elliptic_form_h
#define ncfe_source_assembly_elliptic_form_h

#include <ncfe/assembly/elliptic_assembler.h>

namespace ncfe::internal
{
  /**
   * All that determines the cell integrals.
   */
  template <int dim>
  struct EllipticForm
  {
    SmartPointer<const Mapping<dim>>    mapping;
    SmartPointer<const DoFHandler<dim>> dof_handler;
    Quadrature<dim>                     quadrature;

    Coefficient<dim> diffusion = 1.;
    Coefficient<dim> reaction  = 0.;
    Coefficient<dim> load      = 0.;
  };

  /**
   * The loop over FEValues, for elements without a closed form.
   */
  template <int dim>
  void
  assemble_with_fe_values(const EllipticForm<dim> &form,
                          const AssemblyTarget    &target);
} // namespace ncfe::internal

#endif
