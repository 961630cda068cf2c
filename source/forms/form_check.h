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

  /**
   * Throws unless @p op, which is a reconstruction, can stand in @p term.
   */
  template <int dim>
  void
  check_reconstruction(const TermData<dim>      &term,
                       const OperatorData       &op,
                       const FiniteElement<dim> &system);
} // namespace ncfe::internal

#endif
