#ifndef ncfe_numerics_smoothness_h
#define ncfe_numerics_smoothness_h

#include <ncfe/grid/cell_geometry.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    void
    legendre_decay(const Mapping<dim>    &mapping,
                   const DoFHandler<dim> &dof_handler,
                   const VectorReader    &solution,
                   Vector<float>         &indicators);
  }

  /**
   * How fast the Legendre coefficients of a scalar function decay on each owned
   * cell, for the choice between $h$ and $p$ in hp::Refinement. Large values
   * mean smooth.
   *
   * It replaces SmoothnessEstimator, whose series need shape functions on the
   * reference cell. The result is that of its `Legendre::coefficient_decay()`
   * for the interpolant with FE_DGQ of each cell's degree.
   *
   * On a distributed mesh, @p solution needs ghost entries. All ranks must call
   * it.
   */
  template <int dim, typename VectorType>
  void
  estimate_smoothness(const Mapping<dim>    &mapping,
                      const DoFHandler<dim> &dof_handler,
                      const VectorType      &solution,
                      Vector<float>         &indicators)
  {
    internal::legendre_decay(mapping,
                             dof_handler,
                             internal::make_reader(dof_handler, solution),
                             indicators);
  }

  /**
   * The same for the default linear mapping.
   */
  template <int dim, typename VectorType>
  void
  estimate_smoothness(const DoFHandler<dim> &dof_handler,
                      const VectorType      &solution,
                      Vector<float>         &indicators)
  {
    ncfe::estimate_smoothness(internal::linear_mapping<dim>(),
                              dof_handler,
                              solution,
                              indicators);
  }
} // namespace ncfe

#endif
