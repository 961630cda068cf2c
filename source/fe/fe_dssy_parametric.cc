#include <ncfe/fe/fe_dssy_parametric.h>

#include "four_dof.h"

namespace ncfe
{
  namespace
  {
    constexpr internal::MappedForm dssy_form{-5. / 3., -2. / 3.};
  }



  template <int dim>
  FE_DSSYParametric<dim>::FE_DSSYParametric()
    : FE_Nonconforming<dim>(
        internal::four_dof_definition("FE_DSSYParametric", 4, dssy_form))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_DSSYParametric<dim>::clone() const
  {
    return std::make_unique<FE_DSSYParametric>(*this);
  }



  template <int dim>
  void
  FE_DSSYParametric<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                        const Point<dim>          &unit_point,
                                        const ArrayView<Jet<dim>> &span) const
  {
    const auto x = cell.reference_coordinates(unit_point);
    internal::four_dof_span(x,
                            dssy_form.theta(x[0]) - dssy_form.theta(x[1]),
                            span);
  }

  template class FE_DSSYParametric<2>;
} // namespace ncfe
