#ifndef ncfe_numerics_divergence_interpolant_h
#define ncfe_numerics_divergence_interpolant_h

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    DoFValues
    divergence_interpolant(const Mapping<dim>    &mapping,
                           const DoFHandler<dim> &dof_handler,
                           const Function<dim>   &function);
  }

  /**
   * The interpolant $\Pi v$ of a vector field with
   * @f[
   *   \int_K q\,\nabla\cdot\Pi v = \int_K q\,\nabla\cdot v
   *   \qquad\text{for all } q\in P_1(K).
   * @f]
   * It is that of ncfe::interpolate(), with other coefficients of the cell's
   * own shape function. The first @p dim components must be copies of
   * FE_PiecewiseP2, as in (5.10) of its paper, or of FE_LinTobiskaZhou.
   * Further components are interpolated as usual. Only values of @p function
   * are needed.
   *
   * All ranks must call it. @p vector must have no ghost entries.
   */
  template <int dim, typename VectorType>
  void
  interpolate_keeping_divergence(const Mapping<dim>    &mapping,
                                 const DoFHandler<dim> &dof_handler,
                                 const Function<dim>   &function,
                                 VectorType            &vector)
  {
    internal::write_values(internal::divergence_interpolant(mapping,
                                                            dof_handler,
                                                            function),
                           vector,
                           internal::communicator_of(dof_handler));
  }

  /**
   * The same for default_mapping().
   */
  template <int dim, typename VectorType>
  void
  interpolate_keeping_divergence(const DoFHandler<dim> &dof_handler,
                                 const Function<dim>   &function,
                                 VectorType            &vector)
  {
    internal::require_dofs(dof_handler);
    interpolate_keeping_divergence(default_mapping(dof_handler.get_fe()),
                                   dof_handler,
                                   function,
                                   vector);
  }
} // namespace ncfe

#endif
