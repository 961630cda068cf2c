#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/fe_piecewise_p2.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    piecewise_definition(const bool with_bubble)
    {
      auto definition = ElementDefinition<2>::with_vertex_values(
        with_bubble ? "FE_PiecewiseP2" : "FE_PiecewiseP2Conforming", 2);
      definition.complete_degree    = 2;
      definition.is_piecewise       = true;
      definition.dofs_per_object[1] = 1;
      for (const unsigned int f : GeometryInfo<2>::face_indices())
        definition.functionals.push_back(
          DoFFunctional<2>::quadratic_midpoint(f));
      definition.serves_curved_cells = true;
      definition.closed_form         = definition.curved_form =
        internal::PiecewiseP2Kernel<false>();
      if (!with_bubble)
        return definition;

      definition.dofs_per_object[2] = 1;
      definition.pressure_degree    = 1;
      definition.functionals.push_back(DoFFunctional<2>::crossing_defect());
      definition.null_vector = {1, 1, 1, 1, -0.5, -0.5, -0.5, -0.5, -1};
      definition.closed_form = definition.curved_form =
        internal::PiecewiseP2Kernel<true>();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_PiecewiseP2<dim>::FE_PiecewiseP2()
    : FE_Nonconforming<dim>(piecewise_definition(true))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_PiecewiseP2<dim>::clone() const
  {
    return std::make_unique<FE_PiecewiseP2>(*this);
  }



  template <int dim>
  void
  FE_PiecewiseP2<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                     const Point<dim>          &unit_point,
                                     const ArrayView<Jet<dim>> &span) const
  {
    internal::span_of_kernel(this->get_definition().closed_form.value(),
                             cell,
                             unit_point,
                             span);
  }



  template <int dim>
  FE_PiecewiseP2Conforming<dim>::FE_PiecewiseP2Conforming()
    : FE_Nonconforming<dim>(piecewise_definition(false))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_PiecewiseP2Conforming<dim>::clone() const
  {
    return std::make_unique<FE_PiecewiseP2Conforming>(*this);
  }



  template <int dim>
  void
  FE_PiecewiseP2Conforming<dim>::evaluate_span(
    const CellGeometry<dim>   &cell,
    const Point<dim>          &unit_point,
    const ArrayView<Jet<dim>> &span) const
  {
    if (cell.is_curved())
      return internal::span_of_kernel(
        this->get_definition().curved_form.value(), cell, unit_point, span);

    const auto [x, y]          = cell.diagonal_coordinates(unit_point);
    const auto square_if_ahead = [](const Jet<2> &z) {
      return z.value > 0 ? z * z : Jet<2>();
    };
    const std::array<Jet<2>, 8> functions = {
      {1., x, y, x * x, x * y, y * y, square_if_ahead(x), square_if_ahead(y)}};
    std::copy(functions.begin(), functions.end(), span.begin());
  }



  template class FE_PiecewiseP2<2>;
  template class FE_PiecewiseP2Conforming<2>;
} // namespace ncfe
