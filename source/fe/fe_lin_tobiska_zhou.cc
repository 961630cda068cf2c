#include <ncfe/fe/fe_lin_tobiska_zhou.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    lin_tobiska_zhou_definition()
    {
      auto definition =
        ElementDefinition<2>::with_face_means("FE_LinTobiskaZhou", 2);
      definition.dofs_per_object[2] = 1;
      definition.functionals.push_back(DoFFunctional<2>::cell_mean());
      definition.pressure_degree = 1;
      definition.closed_form     = internal::LinTobiskaZhouForm();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_LinTobiskaZhou<dim>::FE_LinTobiskaZhou()
    : FE_Nonconforming<dim>(lin_tobiska_zhou_definition())
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_LinTobiskaZhou<dim>::clone() const
  {
    return std::make_unique<FE_LinTobiskaZhou>(*this);
  }



  template <int dim>
  void
  FE_LinTobiskaZhou<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                        const Point<dim>          &unit_point,
                                        const ArrayView<Jet<dim>> &span) const
  {
    const auto [x, y] = cell.midline_coordinates(unit_point);
    const std::array<Jet<2>, 5> functions = {{1., x, y, x * x, y * y}};
    std::copy(functions.begin(), functions.end(), span.begin());
  }

  template class FE_LinTobiskaZhou<2>;
} // namespace ncfe
