#ifndef ncfe_fe_fe_brick14_h
#define ncfe_fe_fe_brick14_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The brick with 14 DoFs, for hexahedra whose faces are not planar.
   *
   * On $[-1,1]^3$ its space is
   * @f[
   *   P_2 + \mathrm{span}\{xyz,\ x(5x^2-3y^2-3z^2),\ y(5y^2-3z^2-3x^2),\
   *     z(5z^2-3x^2-3y^2)\}.
   * @f]
   * That holds $Q_1$, and so the linear functions of any trilinear cell. DoFs 0
   * to 7 are the values at the vertices, and 8 to 13 the means over the faces
   * of the reference cell.
   *
   * On a face with the coordinates $(s,t)$, jumps are orthogonal to $1$, $s$,
   * $t$ and $st$. These span the normal times the area element, and the rigid
   * motions. So the element passes the patch test on warped faces, has Korn's
   * inequality, and is inf-sup stable with a constant pressure. Its orders in
   * $L^2$ and $H^1$ are 2 and 1, and 3 and 2 where cells tend to
   * parallelepipeds. It locks in thin plates.
   *
   * The patch test needs a rule of degree five, such as `QGauss<3>(3)`.
   *
   * Z. Meng, D. Sheen, Z. Luo, S. Kim: Three-dimensional quadratic
   * nonconforming brick element. Numer. Methods Partial Differential Equations
   * 30 (2014).
   */
  template <int dim = 3>
  class FE_Brick14 : public FE_Nonconforming<dim>
  {
    static_assert(dim == 3, "FE_Brick14 exists in 3D only.");

  public:
    FE_Brick14();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_Brick14(const unsigned int degree)
      : FE_Brick14()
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
