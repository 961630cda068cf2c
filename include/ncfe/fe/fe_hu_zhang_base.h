#ifndef ncfe_fe_fe_hu_zhang_base_h
#define ncfe_fe_fe_hu_zhang_base_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The mixed term that enriches $P_m$, for odd $m\ge3$.
   */
  enum class HuZhangEnrichment
  {
    /**
     * $x^my - xy^m$, which does not depend on how a cell's vertices are
     * numbered.
     */
    symmetric,

    /**
     * $x^my$, from Remark 2.4 of the paper. The name gets the suffix `_XmY`.
     */
    xm_y,

    /**
     * $xy^m$, from the same remark. The name gets the suffix `_XYm`.
     */
    x_ym
  };



  /**
   * What the elements of Hu and Zhang of degree $m$ share. Their jumps are
   * orthogonal to $P_{m-1}$ on each edge.
   *
   * Let $(x,y)\in[-1,1]^2$ be the reference coordinates, and $L_k$ the Legendre
   * polynomials. The local spaces are $P_m$ plus the span of
   *
   * | $m$ | R | also in ER |
   * |---|---|---|
   * | odd | $xL_m(y)-yL_m(x)$, if $m>1$ | $L_{m+1}(x)-L_{m+1}(y)$ |
   * | even | $x(L_m(y)-1)$, $y(L_m(x)-1)$ | $xL_{m+1}(y)-yL_{m+1}(x)$ |
   *
   * The paper writes R+ for even $m$, and has no ER there.
   *
   * In the *parametric* elements, which are the paper's, $P_m$ is mapped too.
   * On cells that are no parallelograms they hold only
   * $P_{\lfloor m/2\rfloor}$, and lose about half their order. In the others,
   * $P_m$ consists of the real polynomials, and the orders are $m$ in the
   * broken $H^1$ norm and $m+1$ in $L^2$. They solve a dense system on each
   * cell, whose condition grows with the degree and the distortion. Where it
   * exceeds $10^8$, the cell is refused; check_mesh() finds that beforehand.
   *
   * The DoFs of a cell are the moments with $(2i+1)(2j+1)L_iL_j$ for
   * $i+j\le m-4$, sorted by $i+j$ and then by $j$. For even $m$, one more
   * follows. FiniteElement::degree is $m+1$.
   *
   * J. Hu, S. Zhang: Nonconforming finite element methods on quadrilateral
   * meshes. Sci. China Math. 56 (2013).
   */
  template <int dim>
  class FE_HuZhangBase : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "The elements of Hu and Zhang exist in 2D only.");

  public:
    static constexpr unsigned int max_degree = 30;

    /**
     * `QGauss(m + 2)`.
     */
    Quadrature<dim>
    default_quadrature() const override;

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;

  protected:
    enum class EdgeDoFs
    {
      frame,
      moments,
      gauss_points
    };

    FE_HuZhangBase(const unsigned int      degree,
                   const EdgeDoFs          edge_dofs,
                   const bool              is_mapped,
                   const HuZhangEnrichment enrichment);

  private:
    static ElementDefinition<dim>
    define(const unsigned int      degree,
           const EdgeDoFs          edge_dofs,
           const bool              is_mapped,
           const HuZhangEnrichment enrichment);
  };
} // namespace ncfe

#endif
