#ifndef ncfe_source_fe_random_samples_h
#define ncfe_source_fe_random_samples_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <ncfe/kernels/jet.h>

#include <random>

namespace ncfe::internal
{
  /**
   * Seeded meshes and functions for check_element().
   */
  template <int dim>
  class RandomSamples
  {
  public:
    using Polynomial = std::function<Jet<dim>(const Point<dim> &)>;

    explicit RandomSamples(const unsigned int seed)
      : engine(seed)
    {}

    /**
     * A number in [-1, 1].
     */
    double
    number();

    /**
     * A product of affine functions. Such products span all polynomials.
     */
    Polynomial
    polynomial(const unsigned int degree);

    /**
     * Creates two convex cells of about unit size per direction, with planar
     * faces and in a random vertex order. Without @p distortion they are
     * parallelograms.
     */
    void
    create_patch(const double distortion, Triangulation<dim> &tria);

    /**
     * Two hexahedra, the second numbered after one of the 24 rotations of the
     * cube.
     */
    void
    create_pair(const double        distortion,
                const unsigned int  rotation,
                Triangulation<dim> &tria);

  private:
    Tensor<1, dim>
    vector();

    std::vector<Point<dim>>
    lattice(const double distortion);

    std::vector<CellData<dim>>
    cells();

    std::mt19937 engine;
  };
} // namespace ncfe::internal

#endif
