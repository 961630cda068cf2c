#include <ncfe/fe/fe_dgp_unmapped.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    ElementDefinition<dim>
    discontinuous_definition(const unsigned int degree)
    {
      AssertThrow(degree <= 12,
                  ExcMessage(
                    "The degree of FE_DGPUnmapped must be at most 12."));
      ElementDefinition<dim> definition;
      definition.name   = "FE_DGPUnmapped";
      definition.degree = definition.complete_degree = degree;
      for (unsigned int sum = 0; sum <= degree; ++sum)
        for (unsigned int k = 0; k <= (dim == 3 ? sum : 0); ++k)
          for (unsigned int j = 0; j + k <= sum; ++j)
            definition.functionals.push_back(
              DoFFunctional<dim>::cell_moment(sum - j - k, j, k));
      definition.dofs_per_object[dim] = definition.functionals.size();
      definition.serves_curved_cells  = true;
      return definition;
    }
  } // namespace



  template <int dim>
  FE_DGPUnmapped<dim>::FE_DGPUnmapped(const unsigned int degree)
    : FE_Nonconforming<dim>(discontinuous_definition<dim>(degree))
  {}



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_DGPUnmapped<dim>::clone() const
  {
    return std::make_unique<FE_DGPUnmapped>(*this);
  }



  template <int dim>
  void
  FE_DGPUnmapped<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                     const Point<dim>          &unit_point,
                                     const ArrayView<Jet<dim>> &span) const
  {
    const auto x = cell.midline_coordinates(unit_point);
    for (unsigned int i = 0; i < span.size(); ++i)
      {
        span[i] = 1.;
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int k =
                 this->get_definition().functionals[i].degrees()[d];
               k > 0;
               --k)
            span[i] = span[i] * x[d];
      }
  }



  template class FE_DGPUnmapped<2>;
  template class FE_DGPUnmapped<3>;
} // namespace ncfe
