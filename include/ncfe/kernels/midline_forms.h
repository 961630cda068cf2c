#ifndef ncfe_kernels_midline_forms_h
#define ncfe_kernels_midline_forms_h

#include <ncfe/kernels/frames.h>

// Closed-form bases of polynomials in a cell's midline coordinates (x, y). With
// the twist (a, b), the vertex with the signs (p, q) is at (p + a p q, q + b p
// q). They have the layout of those in four_dof.h.

namespace ncfe::internal
{
  constexpr double
  vertex_sign(const unsigned int vertex, const unsigned int direction)
  {
    return (vertex >> direction) & 1 ? 1. : -1.;
  }



  /**
   * What the bases here share. @p Kernel has a static function that gives the
   * shape functions from the coordinates and the twist.
   */
  template <typename Kernel, typename Number>
  class MidlineBasis
  {
  public:
    MidlineBasis(const Kernel &, const MultilinearCell<2, Number> &cell)
      : axes(cell)
    {}

    template <int order>
    auto
    evaluate(const std::array<double, 2> &xi) const
    {
      return Kernel::functions(axes.template coordinates<order>(xi),
                               axes.twist());
    }

    template <int order>
    auto
    at_midline_point(const std::array<Number, 2> &point) const
    {
      return Kernel::functions(axes.template jets_at<order>(point),
                               axes.twist());
    }

  private:
    MidlineAxes<2, Number> axes;
  };



  /**
   * The linear functions that are 1/2 at the midpoints next to a vertex.
   */
  struct ParkSheenKernel
  {
    static constexpr unsigned int n_dofs = 4;

    template <typename Number>
    using Basis = MidlineBasis<ParkSheenKernel, Number>;

    template <typename J, typename Number>
    static std::array<J, 4>
    functions(const std::array<J, 2> &x, const std::array<Number, 2> &)
    {
      std::array<J, 4> phi;
      for (unsigned int v = 0; v < 4; ++v)
        phi[v] = Number(0.25 * vertex_sign(v, 0)) * x[0] +
                 Number(0.25 * vertex_sign(v, 1)) * x[1] + Number(0.25);
      return phi;
    }
  };



  /**
   * P1 + {x^2, y^2}, with the edge means and the cell mean.
   */
  struct LinTobiskaZhouKernel
  {
    static constexpr unsigned int n_dofs = 5;

    template <typename Number>
    using Basis = MidlineBasis<LinTobiskaZhouKernel, Number>;

    template <typename J, typename Number>
    static std::array<J, 5>
    functions(const std::array<J, 2> &x, const std::array<Number, 2> &twist)
    {
      // Function d has the mean 1 on the edges x_d = +-1, and 0 on the others.
      std::array<J, 2> square;
      for (unsigned int d = 0; d < 2; ++d)
        square[d] = Number(1.5) * (x[d] * x[d]) - twist[d] * x[1 - d] -
                    0.5 * (1. + twist[d] * twist[d]);

      std::array<J, 5> phi;
      phi[4] = (-3. / (3. + twist[0] * twist[0] + twist[1] * twist[1])) *
               (square[0] + square[1] - Number(1.));
      for (unsigned int f = 0; f < 4; ++f)
        {
          const unsigned int d    = f / 2;
          const double       sign = vertex_sign(f, 0);
          const Number       cell_mean =
            (sign * twist[1 - d] - twist[d] * twist[d]) * (1. / 6);
          phi[f] = Number(0.5 * sign) * x[d] + Number(0.5) * square[d] -
                   cell_mean * phi[4];
        }
      return phi;
    }
  };



  /**
   * P2, with the vertex values and the second derivatives by x and by y.
   */
  struct WilsonKernel
  {
    static constexpr unsigned int n_dofs = 6;

    template <typename Number>
    using Basis = MidlineBasis<WilsonKernel, Number>;

    template <typename J, typename Number>
    static std::array<J, 6>
    functions(const std::array<J, 2> &x, const std::array<Number, 2> &twist)
    {
      // This one is p q at the vertices.
      const Number &a = twist[0], &b = twist[1];
      const J       saddle = (1. / (1. - a * a - b * b)) *
                       (x[0] * x[1] - a * x[0] - b * x[1] - a * b);

      const auto       linear = ParkSheenKernel::functions(x, twist);
      std::array<J, 6> phi;
      for (unsigned int v = 0; v < 4; ++v)
        {
          const double p = vertex_sign(v, 0), q = vertex_sign(v, 1);
          phi[v] = linear[v] + (0.25 * (p * q - p * a - q * b)) * saddle;
        }
      for (unsigned int d = 0; d < 2; ++d)
        phi[4 + d] = Number(0.5) * (x[d] * x[d] - (1. + twist[d] * twist[d])) -
                     twist[d] * (x[1 - d] - twist[1 - d] * saddle);
      return phi;
    }
  };
} // namespace ncfe::internal

#endif
