#ifndef ncfe_kernels_quad_morley_h
#define ncfe_kernels_quad_morley_h

#include <ncfe/kernels/frames.h>

#include <type_traits>

namespace ncfe::internal
{
  /**
   * P2 + {x^3, y^3} in the midline coordinates, with the vertex values and the
   * edge means of the normal derivative.
   */
  struct QuadMorleyKernel
  {
    static constexpr unsigned int n_dofs = 8;

    template <typename Number>
    class Basis
    {
    public:
      /// Of 1, x, y, x^2, xy, y^2, x^3, y^3.
      using Coefficients = std::array<Number, 8>;

      Basis(const QuadMorleyKernel &, const MultilinearCell<2, Number> &cell)
        : axes(cell)
      {
        std::array<EdgeGradients, n_dofs> gradients;
        for (EdgeGradients &of_function : gradients)
          of_function.fill({{Number(0.), Number(0.)}});

        // The mean gradient on an edge is its DoF times the normal, plus the
        // slope between its vertices times the tangent.
        for (unsigned int f = 0; f < 4; ++f)
          {
            const unsigned int along   = 1u << (1 - f / 2);
            const unsigned int start   = (f % 2) << (f / 2);
            const double       side    = f % 2 ? 1. : -1.;
            const auto         half    = cell.derivative(along, {{side, side}});
            const Number       squared = cell.dot(half, half);
            using std::sqrt;
            const Number length = sqrt(squared);
            for (unsigned int d = 0; d < 2; ++d)
              {
                const auto  &axis      = cell.coefficient(1u << d);
                const Number slope     = 0.5 * cell.dot(axis, half) / squared;
                gradients[start][f][d] = -slope;
                gradients[start + along][f][d] = slope;
                gradients[4 + f][f][d] =
                  (axis[0] * half[1] - axis[1] * half[0]) / length;
              }
          }
        for (unsigned int i = 0; i < n_dofs; ++i)
          coefficients[i] = polynomial(Number(i < 4 ? 0.25 : 0.), gradients[i]);
      }

      template <int order>
      std::array<Jet<2, order, Number>, n_dofs>
      evaluate(const std::array<double, 2> &xi) const
      {
        using J       = Jet<2, order, Number>;
        const auto at = axes.template coordinates<order>(xi);
        const J   &x = at[0], &y = at[1];
        const J    xx = x * x, xy = x * y, yy = y * y;
        const J    xxx = xx * x, yyy = yy * y;

        std::array<J, n_dofs> phi;
        for (unsigned int i = 0; i < n_dofs; ++i)
          {
            const Coefficients &c = coefficients[i];
            phi[i] = c[0] + c[1] * x + c[2] * y + c[3] * xx + c[4] * xy +
                     c[5] * yy + c[6] * xxx + c[7] * yyy;
          }
        return phi;
      }

      const MidlineAxes<2, Number>     axes;
      std::array<Coefficients, n_dofs> coefficients;

    private:
      /// The mean derivatives by x and y on each edge.
      using EdgeGradients = std::array<std::array<Number, 2>, 4>;

      Coefficients
      polynomial(const Number &vertex_mean, const EdgeGradients &G) const
      {
        const Number &a = axes.twist()[0], &b = axes.twist()[1];

        Coefficients c;
        c[6] = 0.25 * (G[0][0] + G[1][0] - G[2][0] - G[3][0]);
        c[7] = 0.25 * (G[2][1] + G[3][1] - G[0][1] - G[1][1]);
        c[3] = 0.25 * (G[1][0] - G[0][0]);
        c[4] = 0.5 * (G[1][1] - G[0][1]) - 2. * b * c[7];
        c[5] = 0.25 * (G[3][1] - G[2][1]);
        c[1] = 0.5 * (G[0][0] + G[1][0]) - c[6] * (3. + a * a);
        c[2] = 0.5 * (G[2][1] + G[3][1]) - c[7] * (3. + b * b);
        c[0] = vertex_mean - c[3] * (1. + a * a) - c[4] * a * b -
               c[5] * (1. + b * b);
        return c;
      }
    };
  };

  template <typename Kernel>
  constexpr bool is_plate_kernel = std::is_same_v<Kernel, QuadMorleyKernel>;
} // namespace ncfe::internal

#endif
