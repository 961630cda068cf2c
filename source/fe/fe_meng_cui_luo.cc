#include <ncfe/fe/fe_meng_cui_luo.h>

#include "four_dof.h"

namespace ncfe
{
  template <int dim>
  FE_MengCuiLuo<dim>::FE_MengCuiLuo()
    : FE_Nonconforming<dim>(
        internal::four_dof_definition("FE_MengCuiLuo",
                                      2,
                                      internal::RotatedQ1Kernel()))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_MengCuiLuo<dim>::clone() const
  {
    return std::make_unique<FE_MengCuiLuo>(*this);
  }



  template <int dim>
  void
  FE_MengCuiLuo<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                    const Point<dim>          &unit_point,
                                    const ArrayView<Jet<dim>> &span) const
  {
    // On a straight cell, this is the product of the diagonal coordinates up to
    // a linear function.
    internal::rotated_span(cell.diagonal_coordinates(unit_point),
                           cell.straight_coordinates(unit_point),
                           span);
  }

  template class FE_MengCuiLuo<2>;
} // namespace ncfe
