#ifndef ncfe_fe_cell_quadrature_h
#define ncfe_fe_cell_quadrature_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>

#include <ncfe/kernels/cell_rules.h>

namespace ncfe
{
  /**
   * A rule on quadrilaterals whose points depend on the cell, and which
   * therefore is no Quadrature. EllipticAssembler and CellValues take it.
   */
  class CellQuadrature
  {
  public:
    /**
     * The number of points on a cell that needs no fallback.
     */
    unsigned int
    size() const
    {
      return rule.n_points;
    }

    /**
     * Throws, with the reason, unless the rule exists for the element.
     */
    void
    check_element(const FiniteElement<2> &fe) const;

    const internal::CellRule &
    get_rule() const
    {
      return rule;
    }

  protected:
    explicit CellQuadrature(const internal::CellRule &rule)
      : rule(rule)
    {}

  private:
    internal::CellRule rule;
  };



  /**
   * The rules of K. Cho and D. Sheen: Simple quadrature rules for a
   * nonparametric nonconforming quadrilateral element.
   *
   * The weights are equal. One point is the centroid $c$; two are $c\pm d$;
   * three are $c$ and $c\pm\sqrt{3/2}\,d$. The offset $d$ makes the rule exact
   * for the gradients of the shape functions, which is the patch test. So it
   * depends on the element: FE_ChoSheen and FE_DSSY get that of their
   * parameter, and FE_RotatedQ1 and FE_MengCuiLuo that of the default
   * FE_ChoSheen.
   *
   * With two or three points the order stays, but the error grows, most for
   * quartic elements near parallelograms. One point leaves the stiffness matrix
   * singular, and serves loads only.
   */
  class QChoSheen : public CellQuadrature
  {
  public:
    enum class Fallback
    {
      /**
       * Two points become three where the cell's stiffness matrix would nearly
       * lose rank. `QGauss(3)` takes over where three do so too, where a point
       * lies outside the cell, or where the offset is not real.
       */
      per_cell,
      /**
       * As in the paper. A cell without a real offset throws.
       */
      none
    };

    explicit QChoSheen(const unsigned int n_points,
                       const Fallback     fallback = Fallback::per_cell);
  };



  /**
   * The rule of Meng, Cui and Luo: three points with equal weights, inside
   * every convex cell, and exact for quadratic polynomials. It gives the exact
   * Laplacian of elements of degree two. The quartic elements do not converge
   * with it.
   */
  class QMengCuiLuo : public CellQuadrature
  {
  public:
    QMengCuiLuo()
      : CellQuadrature({internal::CellRule::Kind::meng_cui_luo, 3, false})
    {}
  };
} // namespace ncfe

#endif
