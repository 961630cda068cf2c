#ifndef ncfe_tests_custom_elements_h
#define ncfe_tests_custom_elements_h

// Elements defined outside the library. They reach the parts of the shared base
// that its own elements do not: 3D, derivative DoFs and the local solve.

#include <ncfe/fe/fe_nonconforming.h>

namespace tests
{
  using namespace ncfe;

  template <int dim>
  class CustomElement : public FE_Nonconforming<dim>
  {
  public:
    using Span = std::vector<Jet<dim>> (*)(const CellGeometry<dim> &,
                                           const Point<dim> &);

    CustomElement(const ElementDefinition<dim> &definition, const Span span)
      : FE_Nonconforming<dim>(definition)
      , functions(span)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<CustomElement>(*this);
    }

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override
    {
      const auto jets = functions(cell, unit_point);
      std::copy(jets.begin(), jets.end(), span.begin());
    }

  private:
    Span functions;
  };

  template <int dim>
  std::vector<Jet<dim>>
  rotated_span(const CellGeometry<dim> &cell, const Point<dim> &point)
  {
    const auto            x    = cell.midline_coordinates(point);
    std::vector<Jet<dim>> span = {1., x[0]};
    for (unsigned int d = 1; d < dim; ++d)
      span.insert(span.end(), {x[d], x[d] * x[d] - x[0] * x[0]});
    return span;
  }

  template <int dim>
  CustomElement<dim>
  rotated_q1()
  {
    return {ElementDefinition<dim>::with_face_means("TestRotated", 2),
            rotated_span<dim>};
  }

  /**
   * Nonparametric with midpoint values, which fails the patch test.
   */
  inline CustomElement<2>
  rotated_q1_midpoint()
  {
    auto definition = ElementDefinition<2>::with_face_means("TestMidpoint", 2);
    for (auto &functional : definition.functionals)
      functional = DoFFunctional<2>::point_value(functional.location());
    return {definition, rotated_span<2>};
  }

  /**
   * P1 + {x², y²}, with edge means and the cell mean.
   */
  inline CustomElement<2>
  five_dof()
  {
    auto definition = ElementDefinition<2>::with_face_means("TestFiveDoF", 2);
    definition.dofs_per_object[2] = 1;
    definition.functionals.push_back(DoFFunctional<2>::cell_mean());
    return {definition, [](const auto &cell, const auto &point) {
              const auto [x, y] = cell.midline_coordinates(point);
              return std::vector<Jet<2>>{1., x, y, x * x, y * y};
            }};
  }

  /**
   * P2 + {x³, y³}, with vertex values and mean normal derivatives.
   */
  inline CustomElement<2>
  plate()
  {
    auto definition = ElementDefinition<2>::with_vertex_values("TestPlate", 3);
    definition.complete_degree    = 2;
    definition.dofs_per_object[1] = 1;
    for (unsigned int f = 0; f < 4; ++f)
      definition.functionals.push_back(
        DoFFunctional<2>::normal_derivative_mean(f));
    return {definition, [](const auto &cell, const auto &point) {
              const auto [x, y] = cell.midline_coordinates(point);
              return std::vector<Jet<2>>{
                1., x, y, x * x, x * y, y * y, x * x * x, y * y * y};
            }};
  }
} // namespace tests

#endif
