#ifndef ncfe_kernels_closed_form_h
#define ncfe_kernels_closed_form_h

#include <ncfe/kernels/brick.h>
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
  using ElementKernel =
    std::variant<RotatedQ1Kernel,
                 ChoSheenKernel,
                 MappedKernel,
                 ParkSheenKernel,
                 LinTobiskaZhouKernel,
                 WilsonKernel,
                 PiecewiseP2Kernel<true>,
                 PiecewiseP2Kernel<false>,
                 HuZhangKernel,
                 QuadMorleyKernel,
                 HexahedronKernel<HexahedronSpace::rotated>,
                 HexahedronKernel<HexahedronSpace::extended>,
                 HexahedronKernel<HexahedronSpace::mapped>,
                 BrickKernel>;
} // namespace ncfe::internal

#endif
