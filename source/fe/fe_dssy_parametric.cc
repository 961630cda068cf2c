#include <ncfe/fe/fe_dssy_parametric.h>

#include "four_dof.h"

namespace ncfe
{
  namespace
  {
    constexpr internal::MappedKernel dssy_form{-5. / 3., -2. / 3.};
  }



  template <int dim>
  FE_DSSYParametric<dim>::FE_DSSYParametric()
    : FE_Nonconforming<dim>(
        internal::mapped_definition<dim>("FE_DSSYParametric", dssy_form))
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
    internal::rotated_span(x, x, span, dssy_form);
  }

  template class FE_DSSYParametric<2>;
  template class FE_DSSYParametric<3>;
} // namespace ncfe
