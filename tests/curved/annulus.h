#ifndef ncfe_tests_curved_annulus_h
#define ncfe_tests_curved_annulus_h

#include <deal.II/grid/manifold_lib.h>

#include "../poisson.h"

namespace tests
{
  enum class Annulus
  {
    /// All edges follow the radius and the angle.
    polar,

    /// Only the boundary is curved, and cells do not tend to parallelograms.
    zigzag,

    /// The same with all edges curved.
    spirals
  };

  /**
   * Between the radii 1/2 and 1, with n x 8n cells.
   */
  inline void
  create_annulus(const Annulus      kind,
                 const unsigned int n,
                 Triangulation<2>  &tria)
  {
    std::vector<Point<2>>    points;
    std::vector<CellData<2>> cells;
    for (unsigned int j = 0; j < 8 * n; ++j)
      for (unsigned int i = 0; i <= n; ++i)
        {
          const double shift =
            kind != Annulus::polar && i % 2 == 1 ? 0.25 - 0.5 * (j % 2) : 0;
          const double radius = (1 + (i + shift) / n) / 2,
                       angle  = numbers::PI * j / (4 * n);
          points.emplace_back(radius * std::cos(angle),
                              radius * std::sin(angle));
          for (unsigned int v = 0; v < 4 && i < n; ++v)
            (v == 0 ? cells.emplace_back() : cells.back()).vertices[v] =
              (j + v / 2) % (8 * n) * (n + 1) + i + v % 2;
        }

    Triangulation<2> serial;
    serial.create_triangulation(points, cells, SubCellData());
    kind != Annulus::zigzag ? serial.set_all_manifold_ids(0) :
                              serial.set_all_manifold_ids_on_boundary(0);
    serial.set_manifold(0, PolarManifold<2>());
    tria.copy_triangulation(serial);
  }

  /**
   * It vanishes on both circles.
   */
  inline Jet<2>
  ring_formula(const std::array<Jet<2>, 2> &x)
  {
    const Jet<2> square = x[0] * x[0] + x[1] * x[1];
    const double e      = std::exp(x[0].value);
    return (1. + -square) * (4. * square - 1.) * x[0].chain(e, e, e);
  }
} // namespace tests

#endif
