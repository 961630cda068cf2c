#ifndef ncfe_numerics_reactions_h
#define ncfe_numerics_reactions_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/owned_entries.h>
#include <ncfe/forms/operators.h>
#include <ncfe/grid/supports.h>

namespace ncfe
{
  /**
   * Gives $\sigma n$ of the solution at the points of a face. For a scalar
   * field it is $\kappa\partial_n u$, in the first entry. The argument has
   * values, gradients, points and normals.
   */
  template <int dim>
  using TractionFunction =
    std::function<std::vector<Tensor<1, dim>>(const FEFaceValues<dim> &)>;

  namespace internal
  {
    template <int dim>
    std::map<types::boundary_id, Tensor<1, dim>>
    sum_owned_reactions(const Mapping<dim>            &mapping,
                        const DoFHandler<dim>         &dof_handler,
                        const Field                   &field,
                        const Supports<dim>           &supports,
                        const ArrayView<const double> &forces,
                        const TractionFunction<dim>   &traction);
  }

  /**
   * The force that each support exerts on the body, by boundary id. For a
   * scalar
   * @p field, the first entry is what flows in.
   * @code
   * assembler.linearize_at(solution);
   * assembler.assemble_reactions(forces);
   * ncfe::condense(hanging_node_constraints, forces);
   * const auto reactions =
   *   ncfe::sum_reactions(mapping, dof_handler, u, supports, forces);
   * @endcode
   * These sums of the residual balance the loads to the solver's accuracy, and
   * converge with twice the order of the stress.
   *
   * Supports that hold the same node in the same direction share its force.
   * Each gets what @p traction puts on its own faces, if that is given, and an
   * equal part of the rest.
   *
   * @p forces has no ghost entries. All ranks must call this, and all get the
   * result.
   */
  template <int dim, typename VectorType>
  std::map<types::boundary_id, Tensor<1, dim>>
  sum_reactions(
    const Mapping<dim>                                &mapping,
    const DoFHandler<dim>                             &dof_handler,
    const internal::Field                             &field,
    const Supports<dim>                               &supports,
    const VectorType                                  &forces,
    const internal::NotDeduced<TractionFunction<dim>> &traction = {})
  {
    return internal::sum_owned_reactions(mapping,
                                         dof_handler,
                                         field,
                                         supports,
                                         internal::owned_entries(forces),
                                         traction);
  }
} // namespace ncfe

#endif
