#ifndef ncfe_fe_fe_meng_cui_luo_h
#define ncfe_fe_fe_meng_cui_luo_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The nonparametric element of Meng, Cui and Luo.
   *
   * The local space is $P_1 + \mathrm{span}\{\ell_1\ell_2\}$, where the linear
   * functions $\ell_1$ and $\ell_2$ vanish on the diagonals. DoF $i$ is the
   * mean over face $i$. This is the space of FE_RotatedQ1 in other coordinates,
   * and both have the same shape functions. Its default rule is QMengCuiLuo,
   * with three points.
   *
   * It is described in K. Cho, D. Sheen: Simple quadrature rules for a
   * nonparametric nonconforming quadrilateral element.
   */
  template <int dim>
  class FE_MengCuiLuo : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_MengCuiLuo exists in 2D only.");

  public:
    FE_MengCuiLuo();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_MengCuiLuo(const unsigned int degree)
      : FE_MengCuiLuo()
    {
      this->require_degree(degree);
    }

    std::unique_ptr<FiniteElement<dim>>
    clone() const override;

    std::optional<CellQuadrature>
    default_cell_quadrature() const override
    {
      return QMengCuiLuo();
    }

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;
  };
} // namespace ncfe

#endif
