#include <ncfe/fe/fe_rotated_q1.h>

#include "four_dof.h"

namespace ncfe
{
  template <int dim>
  FE_RotatedQ1<dim>::FE_RotatedQ1()
    : FE_Nonconforming<dim>(internal::four_dof_definition<dim>(
        "FE_RotatedQ1",
        2,
        dim == 2 ?
          internal::ElementKernel(internal::RotatedQ1Kernel()) :
          internal::HexahedronKernel<internal::HexahedronSpace::rotated>()))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_RotatedQ1<dim>::clone() const
  {
    return std::make_unique<FE_RotatedQ1>(*this);
  }



  template <int dim>
  void
  FE_RotatedQ1<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                   const Point<dim>          &unit_point,
                                   const ArrayView<Jet<dim>> &span) const
  {
    internal::rotated_span(cell.midline_coordinates(unit_point),
                           cell.straight_coordinates(unit_point),
                           span);
  }

  template class FE_RotatedQ1<2>;
  template class FE_RotatedQ1<3>;
} // namespace ncfe
