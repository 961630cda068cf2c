#ifndef ncfe_fe_quadrature_criss_cross_h
#define ncfe_fe_quadrature_criss_cross_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>

namespace ncfe
{
  /**
   * A triangle rule on each of the four triangles that the diagonals cut from
   * the unit square. Under MappingCrissCross it is exact for functions that are
   * polynomials of the given degree on each of the real triangles.
   *
   * Degree 2 has 12 points, and gives the Laplacian of FE_PiecewiseP2 exactly.
   * Degree 4 is the rule with 24 points of Kim et al., and gives its mass
   * matrix too. Up to degree 14 the triangle rules are those of Witherden and
   * Vincent, and then collapsed Gauss rules.
   */
  template <int dim = 2>
  class QCrissCross : public Quadrature<dim>
  {
    static_assert(dim == 2, "QCrissCross exists in 2D only.");

  public:
    explicit QCrissCross(const unsigned int degree);
  };

  namespace internal
  {
    /**
     * Whether a rule is exact for quadratics on each of the four triangles.
     */
    bool
    follows_diagonals(const Quadrature<2> &rule);

    /**
     * Folds the unit square onto a triangle of the unit cell, with the side
     * $x=0$ going to the crossing. The determinant of that is $x/2$.
     */
    Point<2>
    fold_onto_triangle(const unsigned int triangle, const Point<2> &point);
  } // namespace internal
} // namespace ncfe

#endif
