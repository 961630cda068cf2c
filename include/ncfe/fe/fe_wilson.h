#ifndef ncfe_fe_fe_wilson_h
#define ncfe_fe_fe_wilson_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * Wilson's element, with real polynomials on each cell.
   *
   * The local space is $P_2$. DoFs 0 to 3 are the values at the vertices. DoFs
   * 4 and 5 belong to the cell: the second derivatives by $x$ and by $y$, the
   * affine coordinates in which the midpoints of the edges are $(\pm1,0)$ and
   * $(0,\pm1)$. Its orders are those of a linear element.
   *
   * @warning It fails the patch test on cells that are no parallelograms, and
   * converges only where cells tend to parallelograms, as under repeated
   * bisection. parallelogram_defect() tells.
   *
   * @warning Neumann and Robin terms must use the traces of trace_element(),
   * which is `FE_Q(1)` on the vertex values. With this element's own, the $H^1$
   * order is 1/2.
   *
   * S. Zhang: Minimal consistent finite element space for the biharmonic
   * equation on quadrilateral grids.
   */
  template <int dim>
  class FE_Wilson : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_Wilson exists in 2D only.");

  public:
    FE_Wilson();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_Wilson(const unsigned int degree)
      : FE_Wilson()
    {
      this->require_degree(degree);
    }

    std::unique_ptr<FiniteElement<dim>>
    clone() const override;

    std::unique_ptr<FiniteElement<dim>>
    trace_element() const override;

    void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const override;
  };
} // namespace ncfe

#endif
