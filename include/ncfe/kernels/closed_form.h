#ifndef ncfe_kernels_closed_form_h
#define ncfe_kernels_closed_form_h

#include <ncfe/kernels/four_dof.h>
#include <ncfe/kernels/midline_forms.h>

#include <variant>

namespace ncfe::internal
{
  /**
   * Every closed-form basis. An element that names one gets the fast path of
   * FEValues and the SIMD assembly.
   */
  using ClosedForm = std::variant<RotatedQ1Form,
                                  ChoSheenForm,
                                  MappedForm,
                                  ParkSheenForm,
                                  LinTobiskaZhouForm,
                                  WilsonForm>;
} // namespace ncfe::internal

#endif
