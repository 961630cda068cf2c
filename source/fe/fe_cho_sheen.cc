#include <ncfe/base/messages.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_cho_sheen.h>

#include "four_dof.h"

namespace ncfe
{
  namespace
  {
    ElementDefinition<2>
    cho_sheen_definition(const double parameter, const bool is_canonical)
    {
      AssertThrow(parameter > 0 && std::isfinite(parameter),
                  ExcMessage("The parameter of FE_ChoSheen is " +
                             internal::describe(parameter) +
                             ". Choose a positive one, for which the element "
                             "exists on every convex cell."));
      using Scaling = internal::ChoSheenKernel::Scaling;
      return internal::four_dof_definition(
        (is_canonical ? "FE_ChoSheen" : "FE_ChoSheenAsLabelled") +
          internal::parameter_suffix(parameter, 1.),
        4,
        internal::ChoSheenKernel{parameter,
                                 is_canonical ? Scaling::canonical :
                                                Scaling::as_labelled});
    }
  } // namespace



  template <int dim>
  FE_ChoSheen<dim>::FE_ChoSheen(const double parameter, const Labels labels)
    : FE_Nonconforming<dim>(
        cho_sheen_definition(parameter, labels == Labels::canonical))
  {
    if (parameter != 1)
      register_element(*this);
  }



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_ChoSheen<dim>::clone() const
  {
    return std::make_unique<FE_ChoSheen>(*this);
  }



  template <int dim>
  void
  FE_ChoSheen<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                  const Point<dim>          &unit_point,
                                  const ArrayView<Jet<dim>> &span) const
  {
    const auto &form =
      std::get<internal::ChoSheenKernel>(*this->get_definition().closed_form);
    const internal::DiagonalAxes<> frame(cell.multilinear());
    internal::four_dof_span(
      cell.diagonal_coordinates(unit_point),
      internal::ChoSheenKernel::mu(frame.from_midline(
                                     cell.straight_coordinates(unit_point)),
                                   frame.h1,
                                   frame.h2,
                                   form.cell_parameter(frame)),
      span);
  }

  template class FE_ChoSheen<2>;
} // namespace ncfe
