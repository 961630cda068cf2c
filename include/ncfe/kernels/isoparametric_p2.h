#ifndef ncfe_kernels_isoparametric_p2_h
#define ncfe_kernels_isoparametric_p2_h

#include <ncfe/kernels/curved_cell.h>
#include <ncfe/kernels/piecewise_p2.h>

#include <optional>

namespace ncfe::internal
{
  /**
   * A quadrilateral whose edges are parabolas, as the image of the straight one
   * under $X = x + \sum_e d_e\varphi_e(x)$. The $\varphi_e$ are the piecewise
   * quadratics of the edges, and $d_e$ leads from a chord's midpoint to the
   * curve's. So the element holds the linear functions, and $X$ is $C^1$.
   */
  template <typename Number = double>
  class IsoparametricP2
  {
  public:
    using Position = std::array<Number, 2>;

    IsoparametricP2(const MultilinearCell<2, Number> &straight,
                    const Bend<2, Number>            &bend)
      : basis({}, straight)
    {
      for (unsigned int j = 0; j < 4; ++j)
        {
          const unsigned int    face = face_of_triangle(j);
          std::array<double, 2> xi{};
          xi[face / 2]      = face % 2 ? 1. : -1.;
          const auto offset = bend.template evaluate<0>(xi);
          twice_offset[j]   = {{2. * offset[0].value, 2. * offset[1].value}};
        }
    }

    /**
     * The value is $X - x$, and the derivatives are those of $X$ by $x$.
     */
    template <int order>
    std::array<Jet<2, order, Number>, 2>
    displacement(const TrianglePoint &place) const
    {
      const auto halves = basis.template halves_of_edge_functions<order>(place);
      std::array<Jet<2, order, Number>, 2> x;
      for (unsigned int i = 0; i < 2; ++i)
        {
          if constexpr (order >= 1)
            x[i].gradient[i] = Number(1.);
#pragma GCC unroll 4
          for (unsigned int k = 0; k < 4; ++k)
            x[i] = x[i] + twice_offset[(place.triangle + k) % 4][i] * halves[k];
        }
      return x;
    }

    /**
     * As that of the straight cell's basis.
     */
    template <int order, typename Take>
    void
    for_each_function(const TrianglePoint &place, const Take &take) const
    {
      const ChainRule<2, order, Number> to_real(displacement<order>(place));
      basis.template for_each_function<order>(
        place,
        [&](const unsigned int i, const auto &phi) { take(i, to_real(phi)); });
    }

    /**
     * Where $X$ has these midline coordinates, also just outside the cell.
     * Nothing if Newton's method fails.
     */
    std::optional<TrianglePoint>
    locate(const Position &target) const
    {
      const MidlineAxes<2, Number> &axes  = basis.cell.midline;
      Position                      point = target;
      for (unsigned int step = 0; step < 30; ++step)
        {
          const TrianglePoint place = basis.cell.locate(point);
          const auto          x     = displacement<1>(place);
          const Position bent = axes.components({{x[0].value, x[1].value}});
          const Position miss = {
            {point[0] + bent[0] - target[0], point[1] + bent[1] - target[1]}};

          // The Jacobian in the axes is similar to that of X.
          SmallMatrix<2, Number> slopes, rows;
          for (unsigned int b = 0; b < 2; ++b)
            {
              const Position column =
                axes.components({{x[0].gradient[b], x[1].gradient[b]}});
              const Position unit =
                axes.components({{b == 0 ? 1. : 0., b == 1 ? 1. : 0.}});
              for (unsigned int a = 0; a < 2; ++a)
                {
                  slopes.entry[a][b] = column[a];
                  rows.entry[a][b]   = unit[a];
                }
            }
          const Position change = rows.times(slopes.inverse().times(miss));
          point = {{point[0] - change[0], point[1] - change[1]}};
          if (std::abs(miss[0]) + std::abs(miss[1]) < 1e-10)
            return basis.cell.locate(point);
        }
      return {};
    }

    /**
     * The least Jacobian of $X$ at the corners of the triangles and the
     * midpoints of their edges.
     */
    Number
    smallest_jacobian() const
    {
      Number smallest(1.);
      for (unsigned int j = 0; j < 4; ++j)
        for (const auto &lambda : std::array<std::array<double, 2>, 4>{
               {{{0., 0.}}, {{0.5, 0.}}, {{1., 0.}}, {{0.5, 0.5}}}})
          {
            const Number jacobian =
              ChainRule<2, 1, Number>::jacobian_of(displacement<1>({j, lambda}))
                .determinant();
            smallest = select(jacobian < smallest, jacobian, smallest);
          }
      return smallest;
    }

    const PiecewiseP2Kernel<true>::Basis<Number> basis;

  private:
    /// By triangle.
    std::array<Position, 4> twice_offset;
  };
} // namespace ncfe::internal

#endif
