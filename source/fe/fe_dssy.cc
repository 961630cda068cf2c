#include <ncfe/base/messages.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dssy.h>

#include "four_dof.h"

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    dssy_definition(const double parameter)
    {
      AssertThrow(std::abs(parameter) < 2,
                  ExcMessage(
                    "The parameter of FE_DSSY is " +
                    internal::describe(parameter) +
                    ". Choose one strictly between -2 and 2, for "
                    "which the element exists on every convex cell. "
                    "If you mean a degree: it has only the degree 1."));
      return internal::four_dof_definition(
        "FE_DSSY" + internal::parameter_suffix(parameter, 0.),
        4,
        internal::ChoSheenKernel{(2 - parameter) / (2 + parameter),
                                 internal::ChoSheenKernel::Scaling::midline});
    }
  } // namespace



  template <int dim>
  FE_DSSY<dim>::FE_DSSY(const double parameter)
    : FE_Nonconforming<dim>(dssy_definition(parameter))
    , parameter(parameter)
  {
    if (parameter != 0)
      register_element(*this);
  }



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_DSSY<dim>::clone() const
  {
    return std::make_unique<FE_DSSY>(*this);
  }



  template <int dim>
  void
  FE_DSSY<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                              const Point<dim>          &unit_point,
                              const ArrayView<Jet<dim>> &span) const
  {
    const auto [s1, s2] =
      internal::MidlineAxes<dim>(cell.multilinear()).twist();
    const auto x = cell.straight_coordinates(unit_point);
    const auto u = x[0] + 0.4 * s2, w = x[1] + 0.4 * s1;
    const auto diagonals =
      (x[0] - x[1] + (s2 - s1)) * (x[0] + x[1] + (s1 + s2));
    const auto conic = u * u + w * w - 0.24 * (2.5 - s1 * s1 - s2 * s2) +
                       parameter * (u * w + 0.24 * s1 * s2);
    internal::four_dof_span(cell.midline_coordinates(unit_point),
                            diagonals * conic,
                            span);
  }

  template class FE_DSSY<2>;
} // namespace ncfe
