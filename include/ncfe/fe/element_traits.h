#ifndef ncfe_fe_element_traits_h
#define ncfe_fe_element_traits_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>

#include <optional>

namespace ncfe
{
  /**
   * What a program that takes any element may need to know of it. See
   * ElementDefinition for the terms.
   */
  struct ElementTraits
  {
    /// Whether it derives from FE_Nonconforming.
    bool is_from_library = false;

    /// Those, and FE_RannacherTurek.
    bool is_nonconforming = false;

    bool is_frame = false, is_piecewise = false, is_for_plates = false,
         is_mapped = false, needs_parallelograms = false;

    unsigned int                complete_degree = 0;
    std::optional<unsigned int> pressure_degree;

    /// With fewer quadrature points, a cell's stiffness matrix loses rank.
    unsigned int fewest_points = 0;

    /// Per direction, the rule by which boundary values are interpolated.
    Quadrature<1> data_rule;

    bool serves_curved_cells = true;

    /// The least degree of a mapping that keeps its order at a curved boundary.
    unsigned int mapping_degree = 1;
  };

  /**
   * Of a scalar element, or of the first one in a system.
   */
  template <int dim>
  ElementTraits
  element_traits(const FiniteElement<dim> &fe);
} // namespace ncfe

#endif
