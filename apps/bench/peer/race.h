#ifndef ncfe_bench_peer_race_h
#define ncfe_bench_peer_race_h

#include <deal.II/base/function.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

#include <chrono>

// What both sides of a race solve. Nothing in this directory needs ncfe or MPI,
// so that it can be built against another deal.II.

namespace ncfe::bench
{
  using namespace dealii;

  /**
   * Of the residual.
   */
  inline constexpr double reduction = 1e-8;

  struct Lap
  {
    /// From the refined mesh to the solution.
    double seconds;

    /// In the broken H1 seminorm; for flow that of the velocity. It takes long
    /// to measure, so repeated runs leave it zero.
    double       error;
    unsigned int n_steps;
  };

  class Stopwatch
  {
  public:
    double
    seconds() const
    {
      return std::chrono::duration<double>(Clock::now() - start).count();
    }

  private:
    using Clock                   = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
  };

  /**
   * The unit square or cube with @p n cells per direction, distorted as by
   * MeshFamily::smooth. It has as many levels as @p n allows.
   */
  template <int dim>
  void
  create_smooth_mesh(Triangulation<dim> &tria, unsigned int n)
  {
    unsigned int n_refinements = 0;
    for (; n % 2 == 0; n /= 2)
      ++n_refinements;
    GridGenerator::subdivided_hyper_cube(tria, n);
    tria.refine_global(n_refinements);
    GridTools::transform(
      [](const Point<dim> &x) {
        double others = 1;
        for (unsigned int d = 1; d < dim; ++d)
          others *= std::sin(2 * numbers::PI * x[d]);
        Point<dim> moved = x;
        for (unsigned int d = 0; d < dim; ++d)
          moved[d] +=
            others * (d == 0 ? 0.06 * std::sin(2 * numbers::PI * x[0]) :
                               0.08 * std::sin(numbers::PI * x[0]));
        return moved;
      },
      tria);
  }



  /**
   * $\sin 2\pi x\,\sin 3\pi y$, and in 3D times $\sin 2\pi z$.
   */
  template <int dim>
  struct Waves : Function<dim>
  {
    static constexpr std::array<double, 3> wave_numbers = {
      {2 * numbers::PI, 3 * numbers::PI, 2 * numbers::PI}};

    /**
     * Minus the Laplacian.
     */
    static double
    load(const Point<dim> &x)
    {
      double product = 1, square = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          product *= std::sin(wave_numbers[d] * x[d]);
          square += wave_numbers[d] * wave_numbers[d];
        }
      return square * product;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &x, unsigned int) const override
    {
      Tensor<1, dim> slope;
      for (unsigned int d = 0; d < dim; ++d)
        {
          slope[d] = wave_numbers[d] * std::cos(wave_numbers[d] * x[d]);
          for (unsigned int e = 1; e < dim; ++e)
            slope[d] *=
              std::sin(wave_numbers[(d + e) % dim] * x[(d + e) % dim]);
        }
      return slope;
    }
  };



  /**
   * With $a = 2\pi x$ and $b = 2\pi y$, the velocity is $((1 - \cos a)\sin b,\
   * \sin a\,(\cos b - 1))$, and the pressure $2\pi\cos a\sin b$.
   */
  struct Vortex : Function<2>
  {
    using Function<2>::Function;

    static Tensor<1, 2>
    load(const Point<2> &x)
    {
      const double a = k * x[0], b = k * x[1], sin_a = std::sin(a),
                   cos_a = std::cos(a), sin_b = std::sin(b),
                   cos_b = std::cos(b);
      return k * k *
             Tensor<1, 2>({(1 - 2 * cos_a - sin_a) * sin_b,
                           (2 * cos_b - 1) * sin_a + cos_a * cos_b});
    }

    Tensor<1, 2>
    gradient(const Point<2> &x, const unsigned int component) const override
    {
      const double a = k * x[0], b = k * x[1],
                   sines = std::sin(a) * std::sin(b);
      return k * (component == 0 ?
                    Tensor<1, 2>({sines, (1 - std::cos(a)) * std::cos(b)}) :
                    Tensor<1, 2>({std::cos(a) * (std::cos(b) - 1), -sines}));
    }

    static constexpr double k = 2 * numbers::PI;
  };



  /**
   * The peers, by the name of their benchmark, on @p n cells per direction.
   */
  Lap
  run_peer(const std::string &name,
           const unsigned int n,
           const bool         measures_error);

  /**
   * How many doubles the peers take at a time.
   */
  unsigned int
  simd_width_of_peer();
} // namespace ncfe::bench

#endif
