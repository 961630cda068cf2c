#ifndef ncfe_fe_fe_park_sheen_h
#define ncfe_fe_fe_park_sheen_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The $P_1$-nonconforming element: linear functions on each cell that are
   * continuous at the midpoints of the edges.
   *
   * Shape function $v$ is $1/2$ at the two midpoints next to vertex $v$ and
   * zero at the other two, as for FE_P1NC. The four span only three dimensions:
   * $\varphi_0-\varphi_1-\varphi_2+\varphi_3=0$. So coefficients are no point
   * values, and a problem without Dirichlet conditions needs NullVectors for a
   * direct solver. Interpolation takes the values at the vertices.
   *
   * The element has optimal order on all convex cells. One point integrates its
   * Laplacian exactly.
   *
   * C. Park, D. Sheen: $P_1$-nonconforming quadrilateral finite element methods
   * for second-order elliptic problems. SIAM J. Numer. Anal. 41 (2003).
   */
  template <int dim>
  class FE_ParkSheen : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_ParkSheen exists in 2D only.");

  public:
    FE_ParkSheen();

    /**
     * As FE_Q is constructed. Any degree but 1 throws.
     */
    explicit FE_ParkSheen(const unsigned int degree)
      : FE_ParkSheen()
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
