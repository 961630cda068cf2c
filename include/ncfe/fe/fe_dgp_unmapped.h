#ifndef ncfe_fe_fe_dgp_unmapped_h
#define ncfe_fe_fe_dgp_unmapped_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * Discontinuous polynomials of degree $k$ in the real coordinates: the
   * pressure that goes with the elements of higher order.
   *
   * deal.II's FE_DGP is mapped, and loses order on distorted cells. Its
   * FE_DGPNonparametric has this space, but one basis for the whole mesh,
   * whose condition grows like $h^{-2k}$. Here the basis is nearly orthogonal
   * on every cell. The DoFs are the cell moments of DoFFunctional, sorted by
   * their total degree, and then with $x$ before $y$ before $z$. So DoF 0 is
   * the mean, and ncfe::interpolate() is the $L^2$ projection.
   */
  template <int dim>
  class FE_DGPUnmapped : public FE_Nonconforming<dim>
  {
  public:
    explicit FE_DGPUnmapped(const unsigned int degree = 1);

    std::unique_ptr<FiniteElement<dim>>
    clone() const override;

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;
  };
} // namespace ncfe

#endif
