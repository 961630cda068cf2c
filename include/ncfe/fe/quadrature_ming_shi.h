#ifndef ncfe_fe_quadrature_ming_shi_h
#define ncfe_fe_quadrature_ming_shi_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>

namespace ncfe
{
  /**
   * The rules of P. Ming and Z. Shi: Mathematical analysis for quadrilateral
   * rotated $Q_1$ element III: the effect of numerical integration.
   *
   * All have equal weights, and are exact for linear functions on the reference
   * cell. On $[-1,1]^2$, with $p = \pm1$ from bit 0 of the variant and $q$ from
   * bit 1:
   *
   * | Scheme | Points | Variants |
   * |---|---|---|
   * | 1 | the four vertices | 0 |
   * | 2 | the four midpoints of the edges | 0 |
   * | 3 | $(p,q)$, $(-p,0)$, $(0,-q)$ | 0 to 3 |
   * | 4 | $(p,-1)$, $(-p,1)$ | 0, 1 |
   *
   * The rotated $Q_1$ elements keep their order with them if the midpoints of a
   * cell's diagonals are $O(h^2)$ apart, as after repeated bisection. On other
   * meshes even the nonparametric element loses it.
   */
  class QMingShi : public Quadrature<2>
  {
  public:
    explicit QMingShi(const unsigned int scheme,
                      const unsigned int variant = 0);
  };

  /**
   * Scheme 1 of QMingShi with the weight $w$ at $\pm(1,1)$ and $2-w$ at the
   * other two vertices of $[-1,1]^2$. It needs $0<w<2$; the limits are
   * scheme 4.
   */
  class QMingShiWeighted : public Quadrature<2>
  {
  public:
    explicit QMingShiWeighted(const double weight);
  };
} // namespace ncfe

#endif
