#ifndef ncfe_fe_fe_rotated_q1_h
#define ncfe_fe_fe_rotated_q1_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The nonparametric rotated $Q_1$ element of Rannacher and Turek.
   *
   * The local space is $\mathrm{span}\{1, x, y, x^2-y^2\}$, where $(x,y)$ are
   * the affine coordinates in which the midpoints of the edges are $(\pm1,0)$
   * and $(0,\pm1)$. DoF $i$ is the mean over face $i$. In 3D the space is
   * $P_1 + \mathrm{span}\{x^2-y^2, y^2-z^2\}$, with the faces' centers at
   * $\pm e_k$. What follows holds there if the faces are planar, or become so
   * under refinement.
   *
   * The space holds the linear functions on every convex cell, so the error is
   * $O(h)$ in the broken $H^1$ norm and $O(h^2)$ in $L^2$ however distorted the
   * mesh is. deal.II's FE_RannacherTurek is the mapped variant,
   * FE_RotatedQ1Parametric. `QGauss(2)` integrates the Laplacian exactly, and
   * `QGauss(3)` the mass matrix.
   *
   * R. Rannacher, S. Turek: Simple nonconforming quadrilateral Stokes element.
   * Numer. Methods Partial Differential Equations 8 (1992).
   */
  template <int dim>
  class FE_RotatedQ1 : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_RotatedQ1 exists in 2D and 3D only.");

  public:
    FE_RotatedQ1();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_RotatedQ1(const unsigned int degree)
      : FE_RotatedQ1()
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
