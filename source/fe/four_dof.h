#ifndef ncfe_source_fe_four_dof_h
#define ncfe_source_fe_four_dof_h

#include <ncfe/fe/element_definition.h>

// What the definitions of the elements with one DoF per face share.

namespace ncfe::internal
{
  inline ElementDefinition<2>
  four_dof_definition(const std::string &name,
                      const unsigned int degree,
                      const ClosedForm  &form)
  {
    auto definition = ElementDefinition<2>::with_face_means(name, degree);
    definition.closed_form = form;
    definition.is_mapped   = std::holds_alternative<MappedForm>(form);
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

  inline void
  rotated_span(const CellGeometry<2>::Coordinates &x,
               const ArrayView<Jet<2>>            &span)
  {
    four_dof_span(x, x[0] * x[0] - x[1] * x[1], span);
  }
} // namespace ncfe::internal

#endif
