#include <deal.II/fe/fe_q.h>

#include <ncfe/fe/fe_wilson.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    wilson_definition()
    {
      auto definition =
        ElementDefinition<2>::with_vertex_values("FE_Wilson", 2);
      definition.dofs_per_object[2] = 2;
      for (const unsigned int direction : {0, 1})
        definition.functionals.push_back(
          DoFFunctional<2>::second_difference(direction));
      definition.needs_parallelograms = true;
      definition.closed_form          = internal::WilsonKernel();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_Wilson<dim>::FE_Wilson()
    : FE_Nonconforming<dim>(wilson_definition())
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_Wilson<dim>::clone() const
  {
    return std::make_unique<FE_Wilson>(*this);
  }



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_Wilson<dim>::trace_element() const
  {
    return std::make_unique<FE_Q<dim>>(1);
  }



  template <int dim>
  void
  FE_Wilson<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                const Point<dim>          &unit_point,
                                const ArrayView<Jet<dim>> &span) const
  {
    const auto [x, y] = cell.midline_coordinates(unit_point);
    const std::array<Jet<2>, 6> functions = {{1., x, y, x * x, x * y, y * y}};
    std::copy(functions.begin(), functions.end(), span.begin());
  }

  template class FE_Wilson<2>;
} // namespace ncfe
