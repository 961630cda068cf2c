#include <ncfe/fe/fe_brick14.h>

namespace ncfe
{
  namespace
  {
    ElementDefinition<3>
    brick_definition()
    {
      auto definition =
        ElementDefinition<3>::with_vertex_values("FE_Brick14", 3);
      definition.dofs_per_object[2] = 1;
      for (const unsigned int f : GeometryInfo<3>::face_indices())
        definition.functionals.push_back(
          DoFFunctional<3>::reference_face_mean(f));
      definition.pressure_degree     = 0;
      definition.closed_form         = internal::BrickKernel();
      definition.serves_curved_cells = true;
      return definition;
    }
  } // namespace



  template <int dim>
  FE_Brick14<dim>::FE_Brick14()
    : FE_Nonconforming<dim>(brick_definition())
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_Brick14<dim>::clone() const
  {
    return std::make_unique<FE_Brick14>(*this);
  }



  template <int dim>
  void
  FE_Brick14<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                 const Point<dim>          &unit_point,
                                 const ArrayView<Jet<dim>> &span) const
  {
    const auto x      = cell.reference_coordinates(unit_point);
    const auto radius = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    span[0]           = 1.;
    span[1]           = x[0] * x[1] * x[2];
    for (unsigned int d = 0; d < dim; ++d)
      {
        span[2 + d]  = x[d];
        span[5 + d]  = x[d] * x[d];
        span[8 + d]  = x[d] * x[(d + 1) % dim];
        span[11 + d] = x[d] * (8. * span[5 + d] - 3. * radius);
      }
  }

  template class FE_Brick14<3>;
} // namespace ncfe
