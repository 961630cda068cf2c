#ifndef ncfe_fe_stokes_pairs_h
#define ncfe_fe_stokes_pairs_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>

#include <optional>

namespace ncfe
{
  /**
   * The pressure that is inf-sup stable with a scalar element in each
   * component of the velocity:
   * @code
   * FESystem<2> fe(velocity, 2, *ncfe::make_pressure_element(velocity), 1);
   * @endcode
   *
   * | Velocity | Pressure |
   * |---|---|
   * | one mean per face, FE_Brick14 | constants |
   * | FE_LinTobiskaZhou, FE_PiecewiseP2, Hu-Zhang with $m=2$ | $P_1$ |
   * | Hu-Zhang with $m=3,5$ | $P_{m-2}$ |
   * | FE_HuZhang with $m=4,6$ | $P_{m-3}$ |
   * | FE_HuZhangMoment with $m=4,6$ | $P_{m-1}$ |
   * | `FE_Q(k)` with $k\ge2$ | `FE_Q(k-1)` |
   *
   * Constants are `FE_DGQ(0)`, and $P_k$ is FE_DGPUnmapped. For Hu-Zhang the
   * evidence is numerical. A pressure of degree $k$ limits the order in the
   * broken $H^1$ norm to $k+1$.
   *
   * @p degree may ask for a lower degree. A higher one throws with the reason,
   * and so does an element without a stable partner.
   */
  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_pressure_element(const FiniteElement<dim>         &velocity,
                        const std::optional<unsigned int> degree = {});

  /**
   * Whether $\sum_K\|\varepsilon(v)\|_K^2$ controls the broken gradient, for
   * this scalar element in each component. Otherwise, elasticity needs a
   * penalty on the jumps across faces.
   */
  template <int dim>
  bool
  has_korn_inequality(const FiniteElement<dim> &fe);

  /**
   * Whether Operators::reconstruction() serves this scalar element. It does
   * those with one mean per face, FE_Brick14 and FE_PiecewiseP2.
   */
  template <int dim>
  bool
  has_reconstruction(const FiniteElement<dim> &fe);
} // namespace ncfe

#endif
