#ifndef ncfe_kernels_linear_gradients_h
#define ncfe_kernels_linear_gradients_h

#include <ncfe/kernels/hexahedron.h>

// For spaces of the form P1 + {x_d^2} in the midline coordinates, gradients are
// linear. A rule then enters the Laplacian only by its moments up to the second
// order, which cost far less than the shape functions at each point.

namespace ncfe::internal
{
  template <typename Kernel>
  inline constexpr bool has_linear_gradients =
    std::is_same_v<Kernel, RotatedQ1Kernel> ||
    std::is_same_v<Kernel, HexahedronKernel<HexahedronSpace::rotated>> ||
    std::is_same_v<Kernel, HexahedronKernel<HexahedronSpace::extended>>;



  /**
   * Of x, y, x^2 and y^2, in the basis of RotatedQ1Kernel.
   */
  template <typename Number>
  std::array<std::array<Number, 4>, 4>
  rotated_q1_coefficients(const MidlineAxes<2, Number> &axes)
  {
    const Number a = 0.25 * axes.twist()[0], b = 0.25 * axes.twist()[1],
                 h(0.375);
    return {{{{b - 0.5, -a, h, -h}},
             {{b + 0.5, -a, h, -h}},
             {{-b, a - 0.5, -h, h}},
             {{-b, a + 0.5, -h, h}}}};
  }



  /**
   * The sums of a weight times 1, x_d and x_d x_e.
   */
  template <int dim, typename Number>
  class Moments
  {
  public:
    explicit Moments(const MidlineAxes<dim, Number> &axes)
      : axes(axes)
    {
      first.fill(Number(0.));
      second.fill(first);
    }

    /**
     * @p weight lacks the Jacobian.
     */
    void
    add(const std::array<double, dim> &xi, const Number &weight)
    {
      const auto   x   = axes.template coordinates<0>(xi);
      const Number JxW = weight * axes.relative_jacobian(xi);
      zeroth += JxW;
      for (int d = 0; d < dim; ++d)
        {
          const Number weighted = JxW * x[d].value;
          first[d] += weighted;
          for (int e = 0; e <= d; ++e)
            second[d][e] += weighted * x[e].value;
        }
    }

    /**
     * Writes the lower triangle of the Laplacian, row by row. The functions
     * must add up to one. Each has the coefficients of x_d, and then of x_d^2.
     */
    template <std::size_t n>
    void
    write_laplacian(
      const std::array<std::array<Number, 2 * dim>, n> &coefficients,
      Number                                           *matrix) const
    {
      const auto x = axes.template jets_at<1>({});
      std::array<std::array<Number, 2 * dim>, 2 * dim> of_monomials;
      for (int d = 0; d < dim; ++d)
        for (int e = 0; e <= d; ++e)
          {
            const Number metric =
              axes.determinant() *
              MultilinearCell<dim, Number>::dot(x[d].gradient, x[e].gradient);
            of_monomials[d][e] = of_monomials[e][d] = metric * zeroth;
            of_monomials[d][dim + e]                = of_monomials[dim + e][d] =
              2. * metric * first[e];
            of_monomials[e][dim + d] = of_monomials[dim + d][e] =
              2. * metric * first[d];
            of_monomials[dim + d][dim + e] = of_monomials[dim + e][dim + d] =
              4. * metric * second[d][e];
          }

      const auto dot = [](const auto &u, const auto &v) {
        Number sum = u[0] * v[0];
        for (int k = 1; k < 2 * dim; ++k)
          sum += u[k] * v[k];
        return sum;
      };

      // The last row makes all sums vanish.
      std::array<Number, n> last;
      last.fill(Number(0.));
#pragma GCC unroll 6
      for (std::size_t i = 0; i + 1 < n; ++i)
        {
          std::array<Number, 2 * dim> flux;
          for (int k = 0; k < 2 * dim; ++k)
            flux[k] = dot(of_monomials[k], coefficients[i]);
#pragma GCC unroll 6
          for (std::size_t j = 0; j <= i; ++j)
            {
              const Number entry = dot(flux, coefficients[j]);
              *matrix++          = entry;
              last[j] -= entry;
              if (j < i)
                last[i] -= entry;
            }
        }
      for (std::size_t j = 0; j + 1 < n; ++j)
        last[n - 1] -= last[j];
      for (const Number &entry : last)
        *matrix++ = entry;
    }

  private:
    const MidlineAxes<dim, Number> &axes;

    Number                                   zeroth = Number(0.);
    std::array<Number, dim>                  first;
    std::array<std::array<Number, dim>, dim> second;
  };
} // namespace ncfe::internal

#endif
