#ifndef ncfe_source_dofs_field_leaves_h
#define ncfe_source_dofs_field_leaves_h

#include <ncfe/fe/components.h>

namespace ncfe::internal
{
  /**
   * Those of some consecutive components. Throws unless they all have the same
   * scalar element.
   */
  template <int dim>
  std::vector<Leaf<dim>>
  leaves_of_field(const FiniteElement<dim> &fe,
                  const unsigned int        first_component,
                  const unsigned int        n_components)
  {
    std::vector<Leaf<dim>> leaves;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (leaf.first_component - first_component < n_components &&
          leaf.element->n_components() == 1 &&
          (leaves.empty() || *leaf.element == *leaves[0].element))
        leaves.push_back(leaf);
    AssertThrow(leaves.size() == n_components,
                ExcMessage("This needs the same scalar element in the " +
                           std::to_string(n_components) +
                           " component(s) from " +
                           std::to_string(first_component) + " on, which " +
                           fe.get_name() + " lacks. Correct the extractor."));
    return leaves;
  }
} // namespace ncfe::internal

#endif
