#ifndef ncfe_fe_fe_rotated_q1_parametric_h
#define ncfe_fe_fe_rotated_q1_parametric_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The mapped rotated $Q_1$ element with face means. It has the space and the
   * DoFs of deal.II's FE_RannacherTurek.
   *
   * The local space is $\mathrm{span}\{1, \xi, \eta, \xi^2-\eta^2\}$ on the
   * reference cell $[-1,1]^2$. DoF $i$ is the mean over face $i$.
   *
   * In 3D the space also has $\zeta$ and $\eta^2-\zeta^2$.
   *
   * @warning The element converges only if the cells tend to parallelograms, as
   * they do under repeated bisection. FE_RotatedQ1 has no such limit.
   *
   * R. Rannacher, S. Turek: Simple nonconforming quadrilateral Stokes element.
   * Numer. Methods Partial Differential Equations 8 (1992).
   */
  template <int dim>
  class FE_RotatedQ1Parametric : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_RotatedQ1Parametric exists in 2D and 3D only.");

  public:
    FE_RotatedQ1Parametric();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_RotatedQ1Parametric(const unsigned int degree)
      : FE_RotatedQ1Parametric()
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
