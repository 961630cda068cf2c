#ifndef ncfe_fe_fe_lin_tobiska_zhou_h
#define ncfe_fe_fe_lin_tobiska_zhou_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The extended rotated $Q_1$ element, in its nonparametric form.
   *
   * The local space is $P_1 + \mathrm{span}\{x^2, y^2\}$, in the affine
   * coordinates in which the midpoints of the edges are $(\pm1,0)$ and
   * $(0,\pm1)$. DoFs 0 to 3 are the means over the faces, and DoF 4 is the mean
   * over the cell. In 3D the space also has $z$ and $z^2$, and the cell mean
   * follows six face means.
   *
   * The element has optimal order on all convex cells. Its eigenvalues of the
   * Laplacian approach the true ones from below once the mesh is fine enough,
   * which is no guaranteed bound.
   *
   * Q. Lin, L. Tobiska, A. Zhou: Superconvergence and extrapolation of
   * non-conforming low order finite elements applied to the Poisson equation.
   * IMA J. Numer. Anal. 25 (2005).
   */
  template <int dim>
  class FE_LinTobiskaZhou : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_LinTobiskaZhou exists in 2D and 3D only.");

  public:
    FE_LinTobiskaZhou();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_LinTobiskaZhou(const unsigned int degree)
      : FE_LinTobiskaZhou()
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
