#include <ncfe/fe/fe_park_sheen.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    park_sheen_definition()
    {
      auto definition =
        ElementDefinition<2>::with_vertex_values("FE_ParkSheen", 1);
      definition.null_vector = {1, -1, -1, 1};
      definition.closed_form = internal::ParkSheenKernel();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_ParkSheen<dim>::FE_ParkSheen()
    : FE_Nonconforming<dim>(park_sheen_definition())
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_ParkSheen<dim>::clone() const
  {
    return std::make_unique<FE_ParkSheen>(*this);
  }



  template <int dim>
  void
  FE_ParkSheen<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                   const Point<dim>          &unit_point,
                                   const ArrayView<Jet<dim>> &span) const
  {
    const auto functions =
      internal::ParkSheenKernel::functions(cell.midline_coordinates(unit_point),
                                           std::array<double, 2>());
    std::copy(functions.begin(), functions.end(), span.begin());
  }

  template class FE_ParkSheen<2>;
} // namespace ncfe
