#include <ncfe/fe/fe_rotated_q1_parametric.h>

#include "four_dof.h"

namespace ncfe
{
  template <int dim>
  FE_RotatedQ1Parametric<dim>::FE_RotatedQ1Parametric()
    : FE_Nonconforming<dim>(
        internal::mapped_definition<dim>("FE_RotatedQ1Parametric",
                                         {0., 2. / 3.}))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_RotatedQ1Parametric<dim>::clone() const
  {
    return std::make_unique<FE_RotatedQ1Parametric>(*this);
  }



  template <int dim>
  void
  FE_RotatedQ1Parametric<dim>::evaluate_span(
    const CellGeometry<dim>   &cell,
    const Point<dim>          &unit_point,
    const ArrayView<Jet<dim>> &span) const
  {
    const auto x = cell.reference_coordinates(unit_point);
    internal::rotated_span(x, x, span);
  }

  template class FE_RotatedQ1Parametric<2>;
  template class FE_RotatedQ1Parametric<3>;
} // namespace ncfe
