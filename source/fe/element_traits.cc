#include <ncfe/fe/components.h>
#include <ncfe/fe/element_traits.h>

namespace ncfe
{
  template <int dim>
  ElementTraits
  element_traits(const FiniteElement<dim> &fe)
  {
    const internal::Leaf<dim> leaf   = internal::leaves_of(fe)[0];
    const FiniteElement<dim> &scalar = *leaf.element;

    ElementTraits traits;
    traits.is_mapped = traits.is_nonconforming =
      internal::is_nonconforming(scalar);
    traits.complete_degree = internal::complete_degree_of(scalar);
    traits.fewest_points   = internal::fewest_points_for_gradients(scalar);
    traits.data_rule       = internal::data_rule(scalar.degree);
    if (leaf.nonconforming)
      {
        const ElementDefinition<dim> &definition =
          leaf.nonconforming->get_definition();
        traits.is_from_library      = true;
        traits.is_frame             = definition.is_frame();
        traits.is_piecewise         = definition.is_piecewise;
        traits.is_for_plates        = definition.is_for_plates;
        traits.is_mapped            = definition.is_mapped;
        traits.needs_parallelograms = definition.needs_parallelograms;
        traits.pressure_degree      = definition.pressure_degree;
        traits.serves_curved_cells  = definition.serves_curved_cells;
      }
    if (traits.serves_curved_cells)
      traits.mapping_degree = std::max(1u, traits.complete_degree);
    return traits;
  }



  template ElementTraits
  element_traits(const FiniteElement<2> &);
  template ElementTraits
  element_traits(const FiniteElement<3> &);
} // namespace ncfe
