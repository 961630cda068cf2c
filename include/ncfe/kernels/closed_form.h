#ifndef ncfe_kernels_closed_form_h
#define ncfe_kernels_closed_form_h

#include <ncfe/kernels/four_dof.h>
#include <ncfe/kernels/hexahedron.h>
#include <ncfe/kernels/hu_zhang.h>
#include <ncfe/kernels/midline_forms.h>
#include <ncfe/kernels/piecewise_p2.h>
#include <ncfe/kernels/quad_morley.h>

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
                                  WilsonForm,
                                  PiecewiseP2Form<true>,
                                  PiecewiseP2Form<false>,
                                  HuZhangForm,
                                  QuadMorleyForm,
                                  HexahedronForm<HexahedronSpace::rotated>,
                                  HexahedronForm<HexahedronSpace::extended>,
                                  HexahedronForm<HexahedronSpace::mapped>>;
} // namespace ncfe::internal

#endif
