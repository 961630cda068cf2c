#ifndef ncfe_numerics_change_element_h
#define ncfe_numerics_change_element_h

#include <ncfe/grid/cell_geometry.h>
#include <ncfe/numerics/vector_access.h>

// Twins of the functions of FETools that go between two elements on one mesh.

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    DoFValues
    change_element(const Mapping<dim>    &mapping,
                   const DoFHandler<dim> &from,
                   const VectorReader    &source,
                   const DoFHandler<dim> &to);
  }

  /**
   * Interpolates a function with another element on the same mesh. It replaces
   * FETools::interpolate(). Each DoF of @p to is its functional of the source
   * on the real cell, averaged over the cells that share it. So FE_Q as the
   * target makes a function continuous, and FE_DGQ(0) as the source spreads
   * cell values.
   *
   * Next to this library's elements, the other one must be of this library too,
   * or a Lagrange element. Systems go component by component.
   *
   * On a distributed mesh @p source needs ghost entries, and @p result must
   * have none. All ranks must call it.
   */
  template <int dim, typename InVector, typename OutVector>
  void
  interpolate(const Mapping<dim>    &mapping,
              const DoFHandler<dim> &from,
              const InVector        &source,
              const DoFHandler<dim> &to,
              OutVector             &result)
  {
    internal::write_values(
      internal::change_element(
        mapping, from, internal::make_reader(from, source), to),
      result,
      internal::communicator_of(to));
  }

  /**
   * The same for straight cells.
   */
  template <int dim, typename InVector, typename OutVector>
  void
  interpolate(const DoFHandler<dim> &from,
              const InVector        &source,
              const DoFHandler<dim> &to,
              OutVector             &result)
  {
    ncfe::interpolate(
      internal::linear_mapping<dim>(), from, source, to, result);
  }

  /**
   * The same, and distributes the target's constraints.
   */
  template <int dim, typename InVector, typename OutVector>
  void
  interpolate(const DoFHandler<dim>           &from,
              const InVector                  &source,
              const DoFHandler<dim>           &to,
              const AffineConstraints<double> &constraints,
              OutVector                       &result)
  {
    ncfe::interpolate(from, source, to, result);
    constraints.distribute(result);
  }

  /**
   * What a function loses on the way to another element and back. It replaces
   * FETools::interpolation_difference(), on one rank.
   */
  template <int dim, typename VectorType>
  void
  interpolation_difference(const DoFHandler<dim>           &from,
                           const AffineConstraints<double> &from_constraints,
                           const VectorType                &source,
                           const DoFHandler<dim>           &via,
                           const AffineConstraints<double> &via_constraints,
                           VectorType                      &difference)
  {
    AssertThrow(internal::n_ranks(internal::communicator_of(from)) == 1,
                ExcMessage("On a distributed mesh, call ncfe::interpolate() "
                           "there and back, with a ghosted vector between."));
    Vector<double> between(via.n_dofs());
    ncfe::interpolate(from, source, via, via_constraints, between);
    ncfe::interpolate(via, between, from, from_constraints, difference);
    difference.sadd(-1, source);
  }
} // namespace ncfe

#endif
