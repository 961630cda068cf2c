#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/gauss_point_relation.h>
#include <ncfe/fe/sampled_functionals.h>

namespace ncfe
{
  GaussPointRelation::GaussPointRelation(const unsigned int degree)
  {
    AssertThrow(degree >= 1, ExcMessage("The degree must be at least one."));
    const QGauss<1> gauss(degree);
    for (const unsigned int f : GeometryInfo<2>::face_indices())
      for (const Point<1> &g : gauss.get_points())
        {
          Point<2> &point  = points.emplace_back();
          point[f / 2]     = f % 2;
          point[1 - f / 2] = g[0];

          // At a root of L_m, (1 - g²) L_m' = m L_{m-1}.
          const bool is_positive = degree % 2 ? f < 2 : f == 1 || f == 2;
          coefficients.push_back(
            (is_positive ? 1. : -1.) /
            (degree * internal::legendre(degree - 1, 2 * g[0] - 1)));
        }
  }
} // namespace ncfe
