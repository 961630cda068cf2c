#ifndef ncfe_dofs_condense_h
#define ncfe_dofs_condense_h

#include <ncfe/base/config.h>

#include <deal.II/lac/affine_constraints.h>

namespace ncfe
{
  /**
   * Moves the forces on constrained DoFs to those on which they depend. Unlike
   * AffineConstraints::condense(), it works in place on a distributed vector
   * without ghost entries, and disregards inhomogeneities. The constraints must
   * be closed. All ranks must call it.
   */
  template <typename VectorType>
  void
  condense(const AffineConstraints<double> &constraints, VectorType &forces)
  {
    const IndexSet owned = forces.locally_owned_elements();
    std::vector<types::global_dof_index> masters;
    std::vector<double>                  shares;
    for (const auto &line : constraints.get_lines())
      if (owned.is_element(line.index))
        for (const auto &[master, weight] : line.entries)
          {
            masters.push_back(master);
            shares.push_back(weight * std::as_const(forces)(line.index));
          }
    forces.add(masters, shares);
    forces.compress(VectorOperation::add);
    constraints.set_zero(forces);
  }
} // namespace ncfe

#endif
