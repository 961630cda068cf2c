#ifndef ncfe_source_fe_four_dof_h
#define ncfe_source_fe_four_dof_h

#include <ncfe/fe/element_definition.h>

#include "hu_zhang_form.h"

// What the definitions of the elements with one DoF per face share.

namespace ncfe::internal
{
  template <int dim = 2>
  ElementDefinition<dim>
  four_dof_definition(const std::string   &name,
                      const unsigned int   degree,
                      const ElementKernel &form)
  {
    auto definition = ElementDefinition<dim>::with_face_means(name, degree);
    definition.closed_form         = form;
    definition.serves_curved_cells = true;
    if (const auto *quartic = std::get_if<ChoSheenKernel>(&form))
      definition.curved_form =
        first_order_form(HuZhangSpace::Enrichment::quartic, *quartic);
    else if (std::holds_alternative<RotatedQ1Kernel>(form))
      definition.curved_form =
        first_order_form(HuZhangSpace::Enrichment::rotated);
    return definition;
  }



  template <int dim>
  ElementDefinition<dim>
  mapped_definition(const std::string  &name,
                    const MappedKernel &form,
                    const bool          has_midpoint_values = false)
  {
    using Form3 = HexahedronKernel<HexahedronSpace::mapped>;
    auto definition =
      four_dof_definition<dim>(name,
                               form.quartic == 0 ? 2 : 4,
                               dim == 2 ? ElementKernel(form) :
                                          Form3{form, has_midpoint_values});
    definition.is_mapped = true;
    if (has_midpoint_values)
      {
        for (auto &functional : definition.functionals)
          functional = DoFFunctional<dim>::point_value(functional.location());
        definition.pressure_degree.reset();
      }
    return definition;
  }



  inline void
  four_dof_span(const CellGeometry<2>::Coordinates &x,
                const Jet<2>                       &mu,
                const ArrayView<Jet<2>>            &span)
  {
    span[0] = 1.;
    span[1] = x[0];
    span[2] = x[1];
    span[3] = mu;
  }



  /**
   * The linear functions of @p x, and the differences of @p form's theta of
   * @p z.
   */
  template <int dim>
  void
  rotated_span(const typename CellGeometry<dim>::Coordinates &x,
               const typename CellGeometry<dim>::Coordinates &z,
               const ArrayView<Jet<dim>>                     &span,
               const MappedKernel                            &form = {0., 0.})
  {
    span[0] = 1.;
    for (unsigned int d = 0; d < dim; ++d)
      span[1 + d] = x[d];
    for (unsigned int d = 1; d < dim; ++d)
      span[dim + d] = form.theta(z[d - 1]) - form.theta(z[d]);
  }
} // namespace ncfe::internal

#endif
