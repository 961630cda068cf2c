#include <ncfe/fe/fe_rotated_q1_midpoint_parametric.h>

#include "four_dof.h"

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    midpoint_definition()
    {
      auto definition =
        internal::four_dof_definition("FE_RotatedQ1MidpointParametric",
                                      2,
                                      internal::MappedForm{0., 1.});
      for (auto &functional : definition.functionals)
        functional = DoFFunctional<2>::point_value(functional.location());
      definition.pressure_degree.reset();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_RotatedQ1MidpointParametric<dim>::FE_RotatedQ1MidpointParametric()
    : FE_Nonconforming<dim>(midpoint_definition())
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
    internal::rotated_span(cell.reference_coordinates(unit_point), span);
  }

  template class FE_RotatedQ1MidpointParametric<2>;
} // namespace ncfe
