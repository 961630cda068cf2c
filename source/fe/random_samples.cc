#include <deal.II/grid/tria_description.h>

#include "random_samples.h"

namespace ncfe::internal
{
  template <int dim>
  double
  RandomSamples<dim>::number()
  {
    // The standard's distributions differ between libraries; its engines do
    // not.
    return 2. * static_cast<double>(engine()) / std::mt19937::max() - 1.;
  }



  template <int dim>
  Tensor<1, dim>
  RandomSamples<dim>::vector()
  {
    Tensor<1, dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = number();
    return result;
  }



  template <int dim>
  typename RandomSamples<dim>::Polynomial
  RandomSamples<dim>::polynomial(const unsigned int degree)
  {
    std::vector<Tensor<1, dim>> slopes(degree);
    for (auto &slope : slopes)
      slope = vector();

    return [slopes](const Point<dim> &x) {
      Jet<dim> product(1.);
      for (const auto &slope : slopes)
        {
          Jet<dim> factor(1. + slope * x);
          for (unsigned int d = 0; d < dim; ++d)
            factor.gradient[d] = slope[d];
          product = product * factor;
        }
      return product;
    };
  }



  template <int dim>
  std::vector<Point<dim>>
  RandomSamples<dim>::lattice(const double distortion)
  {
    // Diagonal dominance keeps the orientation.
    Tensor<2, dim> shear;
    for (unsigned int d = 0; d < dim; ++d)
      {
        shear[d]    = 0.5 / (dim - 1) * vector();
        shear[d][d] = 1.2 + 0.5 * number();
      }

    // A projective map keeps cells convex and faces planar. So do shifts by
    // less than a quarter of the spacing, in 2D.
    const auto   horizon = distortion * 0.5 / dim * vector();
    const double shift   = dim > 2 ? 0. : 0.24 * distortion;

    std::vector<Point<dim>> points(Utilities::pow(3, dim));
    for (unsigned int n = 0; n < points.size(); ++n)
      {
        Tensor<1, dim> x = shift * vector();
        for (unsigned int d = 0, rest = n; d < dim; ++d, rest /= 3)
          x[d] += (rest % 3) - 1.;
        points[n] = Point<dim>(shear * x / (1. + horizon * x));
      }
    return points;
  }



  template <int dim>
  std::vector<CellData<dim>>
  RandomSamples<dim>::cells()
  {
    // Reversing an axis in a whole layer of cells keeps parallel edges
    // consistent, which deal.II needs.
    std::array<std::array<unsigned int, 2>, dim> reversed;
    for (auto &layers : reversed)
      for (auto &flag : layers)
        flag = number() > 0;

    std::vector<CellData<dim>> result(1 << dim);
    for (unsigned int c = 0; c < result.size(); ++c)
      {
        unsigned int n_reversed = 0;
        for (unsigned int d = 0; d < dim; ++d)
          n_reversed += reversed[d][(c >> d) & 1];

        for (unsigned int v = 0; v < result[c].vertices.size(); ++v)
          {
            unsigned int node = 0;
            for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= 3)
              {
                // Swapping two axes makes a mirrored cell right-handed.
                const unsigned int axis  = n_reversed % 2 && d < 2 ? 1 - d : d;
                const unsigned int layer = (c >> d) & 1;
                node +=
                  stride * (layer + (((v >> axis) & 1) ^ reversed[d][layer]));
              }
            result[c].vertices[v] = node;
          }
      }
    return result;
  }



  template <int dim>
  void
  RandomSamples<dim>::create_patch(const double        distortion,
                                   Triangulation<dim> &tria)
  {
    const auto points = lattice(distortion);
    tria.create_triangulation(points, cells(), SubCellData());
  }

  template <int dim>
  void
  RandomSamples<dim>::create_pair(const double        distortion,
                                  const unsigned int  rotation,
                                  Triangulation<dim> &tria)
  {
    // An order of the axes, and reflections that make it a rotation.
    std::array<unsigned int, 3> axes = {{0, 1, 2}};
    for (unsigned int k = 0; k < rotation / 4; ++k)
      std::next_permutation(axes.begin(), axes.end());
    const bool         is_odd = axes[1] != (axes[0] + 1) % 3;
    const unsigned int reflected =
      rotation % 4 + 4 * (is_odd ^ (rotation % 4 == 1 || rotation % 4 == 2));

    const auto                 nodes = lattice(distortion);
    std::vector<Point<dim>>    points;
    std::vector<CellData<dim>> pair(2);
    for (unsigned int k = 0; k < 3 << (dim - 1); ++k)
      points.push_back(nodes[k % 6 + 9 * (k / 6)]);
    for (unsigned int c = 0; c < 2; ++c)
      for (unsigned int v = 0; v < 1 << dim; ++v)
        {
          const auto bit = [&](const unsigned int d) {
            return c == 0 ? (v >> d) & 1 : ((v ^ reflected) >> axes[d]) & 1;
          };
          pair[c].vertices[v] = c + bit(0) + 3 * bit(1) + 6 * bit(2);
        }
    tria.create_triangulation(points, pair, SubCellData());
  }



  template class RandomSamples<2>;
  template class RandomSamples<3>;
} // namespace ncfe::internal
