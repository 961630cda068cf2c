#ifndef ncfe_fe_fe_dssy_h
#define ncfe_fe_fe_dssy_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The nonparametric DSSY element of Jeon, Nam, Sheen and Shim.
   *
   * Let $(x,y)$ be the affine coordinates in which the midpoints of the edges
   * are $(\pm1,0)$ and $(0,\pm1)$, and $s$ the coefficient of $\xi\eta$ in the
   * cell's bilinear map, in these coordinates. The local space is
   * $\mathrm{span}\{1,x,y,\mu\}$ with
   * @f[
   *   \mu = (x-y-s_1+s_2)(x+y+s_1+s_2)\,
   *   \bigl(u^2+w^2-0.24(2.5-|s|^2) + \tilde c\,(uw+0.24s_1s_2)\bigr),
   * @f]
   * $u = x+0.4s_2$ and $w = y+0.4s_1$. DoF $i$ is the mean over face $i$, which
   * for these functions is also the value at its midpoint.
   *
   * The element has optimal order on all convex cells. For $\tilde c\ne0$ it
   * depends on which vertex of a cell is the first. `QGauss(4)` integrates the
   * Laplacian exactly, `QGauss(3)` keeps the order, and `QGauss(2)` loses it.
   *
   * Y. Jeon, H. Nam, D. Sheen, K. Shim: A class of nonparametric DSSY
   * nonconforming quadrilateral elements. ESAIM M2AN 47 (2013).
   */
  template <int dim>
  class FE_DSSY : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_DSSY exists in 2D only.");

  public:
    /**
     * @p parameter is $\tilde c$, with $|\tilde c|<2$. Any value but zero shows
     * in the name: `FE_DSSY_m0p5` has $\tilde c=-0.5$.
     */
    explicit FE_DSSY(const double parameter = 0.);

    /**
     * An `unsigned int` is a degree, as for FE_Q, and any but 1 throws. Every
     * other number, such as the literal `1`, is the parameter.
     */
    template <typename Degree, typename = internal::IfDegree<Degree>>
    explicit FE_DSSY(const Degree degree)
      : FE_DSSY()
    {
      this->require_degree(degree);
    }

    std::unique_ptr<FiniteElement<dim>>
    clone() const override;

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;

  private:
    double parameter;
  };
} // namespace ncfe

#endif
