#ifndef ncfe_dofs_hanging_nodes_h
#define ncfe_dofs_hanging_nodes_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

namespace ncfe
{
  /**
   * Replaces DoFTools::make_hanging_node_constraints().
   *
   * Where a face $F$ is refined into $F_i$, an element with one DoF per face
   * gets the mortar constraint
   * @f[
   *   u_F = \sum_i \frac{|F_i|}{|F|}\, u_{F_i}.
   * @f]
   * The *coarse* DoF is the constrained one. The jump then has mean zero on
   * $F$, as the patch test needs; the usual direction would lose the order.
   * With $m$ moments or Gauss values on an edge, the coarse ones are those of
   * the projection of the fine traces onto $P_{m-1}$.
   * Values at hanging vertices stay free. An element whose DoFs on a face are
   * those of FE_Q gets FE_Q's constraints. For FE_Brick14 the fine means are
   * constrained, so that both sides have the same bilinear moments. The halves
   * of a curved edge count alike, as they do in the mapping's parameter.
   *
   * Where degrees of a Hu-Zhang family meet, on a face with or without hanging
   * nodes, the jump is orthogonal to $P_{m-1}$ for the lowest degree $m$.
   *
   * The DoFHandler may be distributed, and may hold an FESystem or an hp
   * collection with deal.II's elements, which get deal.II's constraints.
   * Next to a dominating FE_Nothing, the DoFs on the interface are zero. DoFs
   * that are constrained already stay as they are.
   *
   * All ranks must call it.
   */
  template <int dim>
  void
  make_hanging_node_constraints(const DoFHandler<dim>     &dof_handler,
                                AffineConstraints<double> &constraints);

  /**
   * The same for a mapping of higher degree. That matters where a manifold
   * splits a straight edge unevenly.
   */
  template <int dim>
  void
  make_hanging_node_constraints(const Mapping<dim>        &mapping,
                                const DoFHandler<dim>     &dof_handler,
                                AffineConstraints<double> &constraints);

  /**
   * The DoFs that make_hanging_node_constraints() constrains, as far as this
   * rank knows them. It replaces DoFTools::extract_hanging_node_dofs(), which
   * names the fine side, where this library constrains the coarse one.
   *
   * All ranks must call it.
   */
  template <int dim>
  IndexSet
  extract_hanging_node_dofs(const DoFHandler<dim> &dof_handler);
} // namespace ncfe

#endif
