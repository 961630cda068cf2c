#ifndef ncfe_fe_gauss_point_relation_h
#define ncfe_fe_gauss_point_relation_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>

#include <vector>

namespace ncfe
{
  /**
   * The linear relation $\sum_i c_i v(p_i) = 0$ among the values at the $m$
   * Gauss points of each edge. Every function of FE_HuZhang of degree $m$ obeys
   * it on every cell, as do those of FE_PiecewiseP2 for $m=2$ and of
   * FE_ParkSheen for $m=1$. That is why these elements are frames.
   *
   * With the Gauss points $g_i$ of $[-1,1]$, the coefficient is
   * $\pm 1/((1-g_i^2)L_m'(g_i))$. The signs on deal.II's faces 0 to 3 are
   * $+,+,-,-$ for odd $m$, and $-,+,+,-$ for even $m$.
   */
  struct GaussPointRelation
  {
    explicit GaussPointRelation(const unsigned int degree);

    /**
     * On the unit cell: face by face, with increasing coordinate.
     */
    std::vector<Point<2>> points;

    std::vector<double> coefficients;
  };
} // namespace ncfe

#endif
