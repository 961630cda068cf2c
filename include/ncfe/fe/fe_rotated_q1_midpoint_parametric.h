#ifndef ncfe_fe_fe_rotated_q1_midpoint_parametric_h
#define ncfe_fe_fe_rotated_q1_midpoint_parametric_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The mapped rotated $Q_1$ element with midpoint values.
   *
   * The local space is $\mathrm{span}\{1, \xi, \eta, \xi^2-\eta^2\}$ on the
   * reference cell $[-1,1]^2$. DoF $i$ is the value at the midpoint of face
   * $i$, so this element has support points.
   *
   * In 3D the space also has $\zeta$ and $\eta^2-\zeta^2$.
   *
   * @warning The element converges only if the cells tend to parallelograms, as
   * they do under repeated bisection. FE_DSSY is continuous at the midpoints
   * too, and has no such limit.
   *
   * @warning Neumann and Robin terms must use the midpoint rule, which
   * default_face_quadrature() returns. With exact integrals the order in $H^1$
   * is 1/2.
   *
   * R. Rannacher, S. Turek: Simple nonconforming quadrilateral Stokes element.
   * Numer. Methods Partial Differential Equations 8 (1992).
   */
  template <int dim>
  class FE_RotatedQ1MidpointParametric : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_RotatedQ1MidpointParametric exists in 2D and 3D only.");

  public:
    FE_RotatedQ1MidpointParametric();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_RotatedQ1MidpointParametric(const unsigned int degree)
      : FE_RotatedQ1MidpointParametric()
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
