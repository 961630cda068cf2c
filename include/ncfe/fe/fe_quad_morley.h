#ifndef ncfe_fe_fe_quad_morley_h
#define ncfe_fe_fe_quad_morley_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The quadrilateral Morley element, for plates and other problems of fourth
   * order.
   *
   * The local space is $P_2 + \mathrm{span}\{x^3, y^3\}$, in the affine
   * coordinates in which the midpoints of the edges are $(\pm1,0)$ and
   * $(0,\pm1)$. DoFs 0 to 3 are the values at the vertices. DoFs 4 to 7 are the
   * means of $\partial_n u$ over the faces, where $n$ points to the right of
   * the way from a face's vertex 0 to its vertex 1. So neighbors agree on $n$,
   * and it need not point outwards.
   *
   * On all convex cells, the error has the order 1 in the broken $H^2$ norm,
   * and 2 in $H^1$ and $L^2$. The bilinear form must contain the whole
   * Hessians, as that of PlateAssembler does. Neither $(\Delta u,\Delta v)$ nor
   * a second-order form alone converges.
   *
   * interpolate_boundary_values() clamps a boundary, and
   * interpolate_simple_support() holds its vertices.
   *
   * C. Park, D. Sheen: A quadrilateral Morley element for biharmonic equations.
   * Numer. Math. 124 (2013). The affine frame is that of S. Zhang: Minimal
   * consistent finite element space for the biharmonic equation on
   * quadrilateral grids. IMA J. Numer. Anal. 40 (2020).
   */
  template <int dim>
  class FE_QuadMorley : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_QuadMorley exists in 2D only.");

  public:
    FE_QuadMorley();

    /**
     * As FE_Q is constructed. Any degree but 2 throws.
     */
    explicit FE_QuadMorley(const unsigned int degree)
      : FE_QuadMorley()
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

  namespace internal
  {
    /**
     * Throws unless this is the element of all cells.
     */
    void
    require_morley(const DoFHandler<2> &dof_handler, const std::string &user);
  } // namespace internal
} // namespace ncfe

#endif
