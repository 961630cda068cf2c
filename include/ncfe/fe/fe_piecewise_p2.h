#ifndef ncfe_fe_fe_piecewise_p2_h
#define ncfe_fe_fe_piecewise_p2_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe
{
  /**
   * The piecewise $P_2$-nonconforming element of Kim et al.
   *
   * The diagonals cut a cell into four triangles. The local space is that of
   * the $C^1$ functions that are quadratic on each, and has dimension eight.
   * Functions are continuous at the two Gauss points of each edge, where their
   * values obey the GaussPointRelation of degree two.
   *
   * The shape functions are a frame of nine. The first eight are those of
   * FE_PiecewiseP2Conforming. The last is the bubble, which is the Legendre
   * polynomial $L_2$ on each edge and $-2$ at the crossing. Coefficients are
   * therefore no point values, and a direct solver may need NullVectors.
   * Interpolation keeps the values at the vertices, the means over the edges,
   * and the value at the crossing.
   *
   * The orders are 2 in the broken $H^1$ norm and 3 in $L^2$, on all convex
   * cells.
   *
   * @warning Integrals over cells need MappingCrissCross and QCrissCross; see
   * default_mapping(). FEValues throws if it is asked for shape functions and
   * `JxW` values with another pair. Faces, point values and DataOut work with
   * MappingQ of degree one or two as well. On a curved cell the element is
   * isoparametric; `default_mapping(fe, 2)` is its mapping.
   *
   * I. Kim, Z. Luo, Z. Meng, H. Nam, C. Park, D. Sheen: A piecewise
   * $P_2$-nonconforming quadrilateral finite element. ESAIM M2AN 47 (2013).
   */
  template <int dim>
  class FE_PiecewiseP2 : public FE_Nonconforming<dim>
  {
    static_assert(dim == 2, "FE_PiecewiseP2 exists in 2D only.");

  public:
    FE_PiecewiseP2();

    /**
     * As FE_Q is constructed. Any degree but 2 throws.
     */
    explicit FE_PiecewiseP2(const unsigned int degree)
      : FE_PiecewiseP2()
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
