#include <ncfe/fe/fe_lin_tobiska_zhou.h>

#include "hu_zhang_form.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    ElementDefinition<dim>
    lin_tobiska_zhou_definition()
    {
      auto definition =
        ElementDefinition<dim>::with_face_means("FE_LinTobiskaZhou", 2);
      definition.dofs_per_object[dim] = 1;
      definition.functionals.push_back(DoFFunctional<dim>::cell_mean());
      definition.pressure_degree = 1;
      definition.closed_form =
        dim == 2 ?
          internal::ElementKernel(internal::LinTobiskaZhouKernel()) :
          internal::HexahedronKernel<internal::HexahedronSpace::extended>();
      definition.serves_curved_cells = true;
      if (dim == 2)
        definition.curved_form = internal::first_order_form(
          internal::HuZhangSpace::Enrichment::both_squares);
      return definition;
    }
  } // namespace



  template <int dim>
  FE_LinTobiskaZhou<dim>::FE_LinTobiskaZhou()
    : FE_Nonconforming<dim>(lin_tobiska_zhou_definition<dim>())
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
    const auto x = cell.midline_coordinates(unit_point),
               z = cell.straight_coordinates(unit_point);
    span[0]      = 1.;
    for (unsigned int d = 0; d < dim; ++d)
      {
        span[1 + d]       = x[d];
        span[1 + dim + d] = z[d] * z[d];
      }
  }

  template class FE_LinTobiskaZhou<2>;
  template class FE_LinTobiskaZhou<3>;
} // namespace ncfe
