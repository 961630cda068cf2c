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



  /**
   * The DoFs of a scalar element that are one for the function one. The others
   * are zero.
   */
  template <int dim>
  std::vector<bool>
  dofs_of_one(const FiniteElement<dim> &fe)
  {
    // FE_RannacherTurek does not tell them.
    std::vector<bool> is_one(fe.n_dofs_per_cell(), true);
    if (is_nonconforming(fe) && !as_nonconforming(fe))
      return is_one;
    const Table<2, bool> modes = fe.get_constant_modes().first;
    for (unsigned int i = 0; i < is_one.size(); ++i)
      is_one[i] = modes(0, i);
    return is_one;
  }
} // namespace ncfe::internal

#endif
