#ifndef ncfe_source_assembly_cell_matrices_h
#define ncfe_source_assembly_cell_matrices_h

#include <ncfe/assembly/cell_operator.h>

#include "integrator.h"
#include "packed_matrices.h"

// What a CellOperator of a weak form does.

namespace ncfe::internal
{
  /**
   * The shape functions of some components, in ascending order.
   */
  template <int dim>
  std::vector<unsigned int>
  cell_dofs_in(const FiniteElement<dim> &fe, const ComponentRange components);

  /**
   * Adds the symmetric part of each item's matrix between @p cell_dofs to the
   * lower triangle of its cell. Returns whether that is all of it.
   */
  template <int dim>
  bool
  add_cell_matrices(const Pass<dim>                 &pass,
                    const std::vector<unsigned int> &cell_dofs,
                    PackedMatrices<double>          &packed);

  /**
   * CellOperator::visit_matrices for one pass.
   */
  template <int dim>
  void
  visit_cell_matrices(const Pass<dim>                         &pass,
                      const typename CellOperator<dim>::Visit &visit);

  /**
   * CellOperator::twins for the terms of each domain.
   */
  template <int dim>
  std::vector<unsigned int>
  find_twins(const std::map<Domain, Terms<dim>> &terms,
             const FiniteElement<dim>           &fe,
             const ComponentRange                components);
} // namespace ncfe::internal

#endif
