#ifndef ncfe_kernels_brick_h
#define ncfe_kernels_brick_h

#include <ncfe/kernels/hexahedron.h>

namespace ncfe::internal
{
  /**
   * The basis of FE_Brick14. One serves all cells.
   */
  struct BrickKernel
  {
    static constexpr unsigned int n_dofs = 14;

    /**
     * The functions of the vertices and of the faces, from the coordinates on
     * $[-1,1]^3$.
     */
    template <typename J>
    static std::array<J, n_dofs>
    functions(const std::array<J, 3> &x)
    {
      const std::array<J, 3> square = {{x[0] * x[0], x[1] * x[1], x[2] * x[2]}};
      const J                sum    = square[0] + square[1] + square[2];

      std::array<J, n_dofs> phi;
      for (unsigned int d = 0; d < 3; ++d)
        {
          const J even   = 0.375 * (2. * square[d] - sum + 1.),
                  odd    = x[d] * (square[d] - 0.375 * sum + 0.125);
          phi[8 + 2 * d] = even - odd;
          phi[9 + 2 * d] = even + odd;
        }
      for (unsigned int v = 0; v < 8; ++v)
        {
          const auto hat = [&](const unsigned int d) {
            return ((v >> d) & 1 ? 0.5 : -0.5) * x[d] + 0.5;
          };
          phi[v] = hat(0) * hat(1) * hat(2) -
                   0.25 * (phi[8 + (v & 1)] + phi[10 + ((v >> 1) & 1)] +
                           phi[12 + (v >> 2)]);
        }
      return phi;
    }

    /**
     * With the gradients by the reference coordinates.
     */
    static std::array<Jet<3, 1>, n_dofs>
    on_reference_cell(const std::array<double, 3> &xi)
    {
      std::array<Jet<3, 1>, 3> variables;
      for (unsigned int d = 0; d < 3; ++d)
        {
          variables[d].value       = xi[d];
          variables[d].gradient[d] = 1;
        }
      return functions(variables);
    }

    /**
     * One of those, given the reference coordinates on a real cell.
     */
    template <typename J>
    static J
    on_real_cell(const Jet<3, 1> &f, const std::array<J, 3> &x)
    {
      using Number = decltype(J::value);
      J phi = Number(f.gradient[0]) * x[0] + Number(f.gradient[1]) * x[1] +
              Number(f.gradient[2]) * x[2];
      phi.value = Number(f.value);
      return phi;
    }

    template <typename Number>
    class Basis
    {
    public:
      Basis(const BrickKernel &, const MultilinearCell<3, Number> &cell)
        : cell(cell)
      {}

      template <int order>
      std::array<Jet<3, order, Number>, n_dofs>
      evaluate(const std::array<double, 3> &xi) const
      {
        const auto x = cell.template reference_coordinates<order>(xi);
        if constexpr (order != 1)
          return functions(x);
        else
          {
            const auto reference = on_reference_cell(xi);
            std::array<Jet<3, order, Number>, n_dofs> phi;
            for (unsigned int i = 0; i < n_dofs; ++i)
              phi[i] = on_real_cell(reference[i], x);
            return phi;
          }
      }

      /// There is no local system.
      const Number condition = Number(1.);

    private:
      const MultilinearCell<3, Number> &cell;
    };
  };

  template <>
  inline constexpr int dimension_of<BrickKernel> = 3;
} // namespace ncfe::internal

#endif
