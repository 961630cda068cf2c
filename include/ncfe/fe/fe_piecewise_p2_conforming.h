#ifndef ncfe_fe_fe_piecewise_p2_conforming_h
#define ncfe_fe_fe_piecewise_p2_conforming_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The continuous part of FE_PiecewiseP2, with the same local space, orders,
   * mapping and rule.
   *
   * DoFs 0 to 3 are the values at the vertices, and 4 to 7 those at the
   * midpoints of the edges. Interpolation chooses the latter so that it keeps
   * the means over the edges. Unlike a serendipity element, this one holds all
   * quadratics on every convex cell. It is no stable velocity for a linear
   * pressure.
   */
  template <int dim>
  class FE_PiecewiseP2Conforming : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_PiecewiseP2Conforming exists in 2D only.");

  public:
    FE_PiecewiseP2Conforming();

    /**
     * As FE_Q is constructed. Any degree but 2 throws.
     */
    explicit FE_PiecewiseP2Conforming(const unsigned int degree)
      : FE_PiecewiseP2Conforming()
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
