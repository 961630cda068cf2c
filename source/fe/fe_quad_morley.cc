#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_quad_morley.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    quad_morley_definition()
    {
      auto definition =
        ElementDefinition<2>::with_vertex_values("FE_QuadMorley", 3);
      definition.dofs_per_object[1] = 1;
      for (const unsigned int f : GeometryInfo<2>::face_indices())
        definition.functionals.push_back(
          DoFFunctional<2>::normal_derivative_mean(f));
      definition.complete_degree = 2;
      definition.is_for_plates   = true;
      definition.closed_form     = internal::QuadMorleyKernel();
      return definition;
    }
  } // namespace



  template <int dim>
  FE_QuadMorley<dim>::FE_QuadMorley()
    : FE_Nonconforming<dim>(quad_morley_definition())
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_QuadMorley<dim>::clone() const
  {
    return std::make_unique<FE_QuadMorley>(*this);
  }



  template <int dim>
  void
  FE_QuadMorley<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                    const Point<dim>          &unit_point,
                                    const ArrayView<Jet<dim>> &span) const
  {
    const auto [x, y] = cell.midline_coordinates(unit_point);
    const std::array<Jet<2>, 8> functions = {
      {1., x, y, x * x, x * y, y * y, x * x * x, y * y * y}};
    std::copy(functions.begin(), functions.end(), span.begin());
  }



  void
  internal::require_morley(const DoFHandler<2> &dof_handler,
                           const std::string   &user)
  {
    require_dofs(dof_handler);
    AssertThrow(dof_handler.get_fe_collection().size() == 1 &&
                  dynamic_cast<const FE_QuadMorley<2> *>(&dof_handler.get_fe()),
                ExcMessage(user + " needs FE_QuadMorley on all cells, not " +
                           dof_handler.get_fe().get_name() + "."));
  }



  template class FE_QuadMorley<2>;
} // namespace ncfe
