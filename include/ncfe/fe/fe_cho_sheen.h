#ifndef ncfe_fe_fe_cho_sheen_h
#define ncfe_fe_fe_cho_sheen_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The nonparametric element of Cho and Sheen.
   *
   * Let $(x,y)$ be the affine coordinates along the diagonals in which the
   * vertices $v_1,\dots,v_4$ are $(1,0)$, $(0,1)$, $(h_1,0)$, $(0,h_2)$. The
   * local space is $\mathrm{span}\{1,x,y,\mu\}$ with
   * @f[
   *   \mu = xy\,\bigl(q(x,h_1) + c\,q(y,h_2)\bigr), \qquad
   *   q(z,h) = z^2 - 0.3(1+h)z + 0.15h.
   * @f]
   * DoF $i$ is the mean over face $i$, which for these functions is also the
   * value at its midpoint.
   *
   * The element has optimal order on all convex cells. `QGauss(4)` integrates
   * the Laplacian exactly, `QGauss(3)` keeps the order, and `QGauss(2)` loses
   * it.
   *
   * K. Cho, D. Sheen: Simple quadrature rules for a nonparametric
   * nonconforming quadrilateral element.
   */
  template <int dim>
  class FE_ChoSheen : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_ChoSheen exists in 2D only.");

  public:
    /**
     * The space depends on which end of each diagonal is $v_1$ and $v_2$.
     */
    enum class Labels
    {
      /**
       * The ends that are farther from the crossing. With $c=1$ the space then
       * does not depend on how the mesh numbers its vertices.
       */
      canonical,
      /**
       * deal.II's vertices 3 and 2, as in the paper.
       */
      as_given
    };

    /**
     * @p parameter is $c>0$. Both options show in the name:
     * `FE_ChoSheenAsLabelled_2p5` has $c=2.5$ and Labels::as_given.
     */
    explicit FE_ChoSheen(const double parameter = 1.,
                         const Labels labels    = Labels::canonical);

    /**
     * An `unsigned int` is a degree, as for FE_Q, and any but 1 throws. Every
     * other number, such as the literal `1`, is the parameter.
     */
    template <typename Degree, typename = internal::IfDegree<Degree>>
    explicit FE_ChoSheen(const Degree degree)
      : FE_ChoSheen()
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
