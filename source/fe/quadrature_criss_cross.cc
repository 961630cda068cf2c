#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/kernels/criss_cross_cell.h>

namespace ncfe
{
  namespace
  {
    Point<2>
    point_of_triangle(const unsigned int triangle, const Point<2> &lambda)
    {
      const Point<2> crossing(0.5, 0.5);
      Point<2>       point = crossing;
      for (const unsigned int k : {0, 1})
        point += lambda[k] * (GeometryInfo<2>::unit_cell_vertex(
                                internal::vertex_of_corner(triangle + k)) -
                              crossing);
      return point;
    }
  } // namespace



  Point<2>
  internal::fold_onto_triangle(const unsigned int triangle,
                               const Point<2>    &point)
  {
    return point_of_triangle(triangle,
                             {point[0] * (1 - point[1]), point[0] * point[1]});
  }



  template <int dim>
  QCrissCross<dim>::QCrissCross(const unsigned int degree)
  {
    AssertThrow(degree >= 1 && degree <= 100,
                ExcMessage("The degree of QCrissCross must be from 1 to 100."));
    const bool            is_folded = degree > 14;
    const Quadrature<dim> rule =
      is_folded ?
        Quadrature<dim>(QGauss<dim>((degree + 3) / 2)) :
        QWitherdenVincentSimplex<dim>((degree + 1) / 2, degree % 2 == 1);

    std::vector<Point<dim>> points;
    std::vector<double>     weights;
    for (unsigned int triangle = 0; triangle < 4; ++triangle)
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const Point<dim> &p = rule.point(q);
          points.push_back(is_folded ?
                             internal::fold_onto_triangle(triangle, p) :
                             point_of_triangle(triangle, p));
          weights.push_back(rule.weight(q) * (is_folded ? p[0] : 1) / 2);
        }
    this->initialize(points, weights);
  }



  bool
  internal::follows_diagonals(const Quadrature<2> &rule)
  {
    using Moments = Tensor<1, 6>;
    std::array<Moments, 4> sums;
    for (unsigned int q = 0; q < rule.size(); ++q)
      {
        const TrianglePoint place =
          locate_in_square(MultilinearCell<2>::reference_point(rule.point(q)));
        const auto [a, b] = place.lambda;
        sums[place.triangle] +=
          4 * rule.weight(q) * Moments({1., a, b, a * a, a * b, b * b});
      }

    const Moments exact({1., 1. / 3, 1. / 3, 1. / 6, 1. / 12, 1. / 6});
    return std::all_of(sums.begin(), sums.end(), [&](const Moments &sum) {
      return (sum - exact).norm() < 1e-11;
    });
  }



  template class QCrissCross<2>;
} // namespace ncfe
