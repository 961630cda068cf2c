#ifndef ncfe_fe_fe_dssy_parametric_h
#define ncfe_fe_fe_dssy_parametric_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The mapped element of Douglas, Santos, Sheen and Ye.
   *
   * The local space is $\mathrm{span}\{1, \xi, \eta,
   * \theta(\xi)-\theta(\eta)\}$ with $\theta(z) = z^2 - \frac53 z^4$, on the
   * reference cell $[-1,1]^2$. DoF $i$ is the mean over face $i$, which for
   * these functions is also the value at its midpoint. Use at least
   * `QGauss(3)`.
   *
   * In 3D the space also has $\zeta$ and $\theta(\eta)-\theta(\zeta)$.
   *
   * @warning The element converges only if the cells tend to parallelograms, as
   * they do under repeated bisection. FE_DSSY has no such limit.
   *
   * J. Douglas, J. E. Santos, D. Sheen, X. Ye: Nonconforming Galerkin methods
   * based on quadrilateral elements for second order elliptic problems. M2AN 33
   * (1999).
   */
  template <int dim>
  class FE_DSSYParametric : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_DSSYParametric exists in 2D and 3D only.");

  public:
    FE_DSSYParametric();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_DSSYParametric(const unsigned int degree)
      : FE_DSSYParametric()
    {
      this->require_degree(degree);
    }

    std::unique_ptr<FiniteElement<dim>>
    clone() const override;

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;
  };
} // namespace ncfe

#endif
