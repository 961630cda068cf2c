#ifndef ncfe_source_forms_form_check_h
#define ncfe_source_forms_form_check_h

#include "lowered_form.h"

namespace ncfe::internal
{
  /**
   * Throws if an element does not converge for a field's leading term, or a
   * rule with @p n_points per cell makes that term singular. Zero points mean
   * that no matrix is integrated.
   */
  template <int dim>
  void
  check_form(const WeakForm<dim>      &form,
             const FiniteElement<dim> &system,
             const unsigned int        n_points);
} // namespace ncfe::internal

#endif
