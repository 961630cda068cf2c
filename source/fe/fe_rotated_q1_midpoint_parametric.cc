#include <ncfe/fe/fe_rotated_q1_midpoint_parametric.h>

#include "four_dof.h"

namespace ncfe
{
  template <int dim>
  FE_RotatedQ1MidpointParametric<dim>::FE_RotatedQ1MidpointParametric()
    : FE_Nonconforming<dim>(
        internal::mapped_definition<dim>("FE_RotatedQ1MidpointParametric",
                                         {0., 1.},
                                         true))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_RotatedQ1MidpointParametric<dim>::clone() const
  {
    return std::make_unique<FE_RotatedQ1MidpointParametric>(*this);
  }



  template <int dim>
  void
  FE_RotatedQ1MidpointParametric<dim>::evaluate_span(
    const CellGeometry<dim>   &cell,
    const Point<dim>          &unit_point,
    const ArrayView<Jet<dim>> &span) const
  {
    const auto x = cell.reference_coordinates(unit_point);
    internal::rotated_span(x, x, span);
  }

  template class FE_RotatedQ1MidpointParametric<2>;
  template class FE_RotatedQ1MidpointParametric<3>;
} // namespace ncfe
