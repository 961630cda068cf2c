#ifndef ncfe_kernels_piecewise_p2_h
#define ncfe_kernels_piecewise_p2_h

#include <ncfe/kernels/criss_cross_cell.h>

namespace ncfe::internal
{
  /**
   * The C1 piecewise quadratics on a cell's four triangles: nodal at the
   * vertices and the midpoints of the edges, and then the bubble.
   */
  template <bool with_bubble>
  struct PiecewiseP2Kernel
  {
    static constexpr unsigned int n_dofs = with_bubble ? 9 : 8;

    template <typename Number>
    class Basis
    {
    public:
      Basis(const PiecewiseP2Kernel &, const MultilinearCell<2, Number> &shape)
        : cell(shape)
      {}

      /**
       * At the image of a point under the bilinear map.
       */
      template <int order>
      auto
      evaluate(const std::array<double, 2> &xi) const
      {
        const auto x = cell.midline.template coordinates<0>(xi);
        return at<order>(cell.locate({{x[0].value, x[1].value}}));
      }

      template <int order>
      std::array<Jet<2, order, Number>, n_dofs>
      at(const TrianglePoint &place) const
      {
        std::array<Jet<2, order, Number>, n_dofs> phi;
        for_each_function<order>(place,
                                 [&](const unsigned int i,
                                     const auto        &function) {
                                   phi[i] = function;
                                 });
        return phi;
      }

      /**
       * From the triangle's own edge on.
       */
      template <int order>
      std::array<Jet<2, order, Number>, 4>
      halves_of_edge_functions(const TrianglePoint &place) const
      {
        using J           = Jet<2, order, Number>;
        const auto [a, b] = cell.template barycentric_coordinates<order>(place);
        const auto w      = [&](const unsigned int k) {
          return cell.weight(place.triangle + k);
        };

        const J kappa = Number(1.) + -(a + b);
        const J kk = kappa * kappa, ka = kappa * (a + a), kb = kappa * (b + b);
        return {{(a + a) * b + w(0) * kb + w(1) * ka + (w(0) * w(1)) * kk,
                 w(2) * kb + (w(1) * w(2)) * kk,
                 (w(2) * w(3)) * kk,
                 w(3) * ka + (w(3) * w(0)) * kk}};
      }

      /**
       * Calls @p take with each function's number and jet. Their order depends
       * on the triangle, so an array of them could not stay in registers.
       */
      template <int order, typename Take>
      void
      for_each_function(const TrianglePoint &place, const Take &take) const
      {
        using J              = Jet<2, order, Number>;
        const unsigned int j = place.triangle;
        const auto [a, b] = cell.template barycentric_coordinates<order>(place);
        const std::array<J, 4> N      = halves_of_edge_functions<order>(place);
        const std::array<J, 2> square = {{a * a, b * b}};

#pragma GCC unroll 4
        for (unsigned int k = 0; k < 4; ++k)
          {
            const J shared = Number(-0.5) * (N[(k + 3) % 4] + N[k]);
            take(vertex_of_corner(j + k), k < 2 ? square[k] + shared : shared);
            take(4 + face_of_triangle(j + k), N[k] + N[k]);
          }
        if constexpr (with_bubble)
          take(8, Number(3.) * (square[0] + square[1]) - Number(2.));
      }

      const CrissCrossCell<Number> cell;
    };
  };



  /**
   * Whether a basis is smooth only within each of the four triangles.
   */
  template <typename Kernel>
  inline constexpr bool is_piecewise = false;

  template <bool with_bubble>
  inline constexpr bool is_piecewise<PiecewiseP2Kernel<with_bubble>> = true;
} // namespace ncfe::internal

#endif
