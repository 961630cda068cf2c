#ifndef ncfe_kernels_frames_h
#define ncfe_kernels_frames_h

#include <ncfe/kernels/jet.h>
#include <ncfe/kernels/multilinear_cell.h>

#include <array>

// Affine coordinate systems that are attached to a cell. A polynomial in them
// is a polynomial in the real coordinates, on any cell.

namespace ncfe::internal
{
  /**
   * The coordinates in which the centres of the faces are $\pm e_k$.
   */
  template <int dim, typename Number = double>
  class MidlineAxes
  {
  public:
    using Cell = MultilinearCell<dim, Number>;

    explicit MidlineAxes(const Cell &cell)
    {
      SmallMatrix<dim, Number> axes;
      for (int i = 0; i < dim; ++i)
        for (int k = 0; k < dim; ++k)
          axes.entry[i][k] = cell.coefficient(Cell::bit(k))[i];
      gradients = axes.inverse().entry;
      volume    = axes.determinant();
#pragma GCC unroll 8
      for (unsigned int S = 0; S < Cell::n_vertices; ++S)
        for (int k = 0; k < dim; ++k)
          twists[S][k] = is_twist(S) ?
                           Cell::dot(gradients[k], cell.coefficient(S)) :
                           Number(S == Cell::bit(k) ? 1. : 0.);
    }

    /**
     * The coefficient of $\xi_0\xi_1$ in the cell's map, in these axes. It
     * vanishes on parallelograms.
     */
    const std::array<Number, dim> &
    twist() const
    {
      return twists[3];
    }

    /**
     * Any of MultilinearCell::coefficient(), in these axes.
     */
    const std::array<Number, dim> &
    coefficient(const unsigned int S) const
    {
      return twists[S];
    }

    /**
     * Of the cell's map at its center.
     */
    const Number &
    determinant() const
    {
      return volume;
    }

    /**
     * The determinant at a point, over that at the center.
     */
    Number
    relative_jacobian(const typename Cell::ReferencePoint &xi) const
    {
      if constexpr (dim == 2)
        return 1. + xi[1] * twists[3][0] + xi[0] * twists[3][1];

      SmallMatrix<dim, Number> J;
#pragma GCC unroll 9
      for (int k = 0; k < dim * dim; ++k)
        {
          const unsigned int column = Cell::bit(k % dim);
          Number             entry(k / dim == k % dim ? 1. : 0.);
#pragma GCC unroll 8
          for (unsigned int S = 0; S < Cell::n_vertices; ++S)
            if (is_twist(S) && (S & column))
              entry += Cell::monomial(S ^ column, xi) * twists[S][k / dim];
          J.entry[k / dim][k % dim] = entry;
        }
      return J.determinant();
    }

    template <int order>
    std::array<Jet<dim, order, Number>, dim>
    coordinates(const typename Cell::ReferencePoint &xi) const
    {
      std::array<Number, dim> point;
      for (int k = 0; k < dim; ++k)
        {
          point[k] = Number(xi[k]);
#pragma GCC unroll 8
          for (unsigned int S = 0; S < Cell::n_vertices; ++S)
            if (is_twist(S))
              point[k] += Cell::monomial(S, xi) * twists[S][k];
        }
      return jets_at<order>(point);
    }

    /**
     * The same from reference coordinates that have derivatives of their own.
     */
    template <typename J>
    std::array<J, dim>
    from_reference(const std::array<J, dim> &xi) const
    {
      std::array<J, dim> x = xi;
      for (unsigned int S = 3; S < Cell::n_vertices; ++S)
        if (is_twist(S))
          {
            J product = S == 6 ? xi[1] : xi[0];
            for (int k = S == 6 ? 2 : 1; k < dim; ++k)
              if (S & Cell::bit(k))
                product = product * xi[k];
            for (int k = 0; k < dim; ++k)
              x[k] = x[k] + twists[S][k] * product;
          }
      return x;
    }

    /**
     * Of a vector, in these axes.
     */
    std::array<Number, dim>
    components(const std::array<Number, dim> &vector) const
    {
      return SmallMatrix<dim, Number>{gradients}.times(vector);
    }

    /**
     * The jets at a point that is given in these axes.
     */
    template <int order>
    std::array<Jet<dim, order, Number>, dim>
    jets_at(const std::array<Number, dim> &point) const
    {
      std::array<Jet<dim, order, Number>, dim> x;
      for (int k = 0; k < dim; ++k)
        {
          x[k].value = point[k];
          if constexpr (order >= 1)
            x[k].gradient = gradients[k];
        }
      return x;
    }

  private:
    static constexpr bool
    is_twist(const unsigned int S)
    {
      return (S & (S - 1)) != 0;
    }

    Number                                                volume;
    std::array<std::array<Number, dim>, dim>              gradients;
    std::array<std::array<Number, dim>, Cell::n_vertices> twists;
  };



  /**
   * The coordinates whose axes are the diagonals of a quadrilateral. deal.II's
   * vertices 3, 2, 0, 1 become $(1,0)$, $(0,1)$, $(h_1,0)$, $(0,h_2)$. The cell
   * is convex if $h_1,h_2<0$, and a parallelogram if both are $-1$.
   */
  template <typename Number = double>
  class DiagonalAxes
  {
  public:
    explicit DiagonalAxes(const MultilinearCell<2, Number> &cell)
      : midline(cell)
    {
      // Twice the distances from the crossing to the vertices 3 and 2, as
      // fractions of the diagonals.
      const auto  &s      = midline.twist();
      const Number reach1 = 1. + s[0] + s[1], reach2 = 1. + s[0] - s[1];

      scale1       = 0.5 / reach1;
      scale2       = 0.5 / reach2;
      h1           = 1. - 4. * scale1;
      h2           = 1. - 4. * scale2;
      inverse_area = 0.5 * reach1 * reach2;
    }

    template <int order>
    std::array<Jet<2, order, Number>, 2>
    coordinates(const std::array<double, 2> &xi) const
    {
      return from_midline(midline.template coordinates<order>(xi));
    }

    template <int order>
    std::array<Jet<2, order, Number>, 2>
    at_midline_point(const std::array<Number, 2> &point) const
    {
      return from_midline(midline.template jets_at<order>(point));
    }

    std::array<Number, 2>
    to_midline(const std::array<Number, 2> &x) const
    {
      const auto  &s = midline.twist();
      const Number u = x[0] * (1. + s[0] + s[1]), v = x[1] * (1. + s[0] - s[1]);
      return {{u - v - s[1], u + v - s[0]}};
    }

    Number h1, h2;

    /**
     * One over the cell's area in these axes: $2/((1-h_1)(1-h_2))$.
     */
    Number inverse_area;

    template <typename J>
    std::array<J, 2>
    from_midline(const std::array<J, 2> &m) const
    {
      const auto &s = midline.twist();
      return {{scale1 * (m[0] + m[1] + (s[0] + s[1])),
               scale2 * (m[1] - m[0] + (s[0] - s[1]))}};
    }

  private:
    MidlineAxes<2, Number> midline;
    Number                 scale1, scale2;
  };
} // namespace ncfe::internal

#endif
