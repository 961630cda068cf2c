#ifndef ncfe_kernels_multilinear_cell_h
#define ncfe_kernels_multilinear_cell_h

#include <ncfe/kernels/jet.h>
#include <ncfe/kernels/lanes.h>

#include <array>
#include <cmath>

namespace ncfe::internal
{
  template <int dim, typename Number>
  struct SmallMatrix
  {
    std::array<std::array<Number, dim>, dim> entry;

    Number
    cofactor(const int i, const int j) const
    {
      if constexpr (dim == 2)
        return i == j ? entry[1 - i][1 - j] : -entry[1 - i][1 - j];
      else
        {
          const auto &a = entry[(i + 1) % 3], &b = entry[(i + 2) % 3];
          return a[(j + 1) % 3] * b[(j + 2) % 3] -
                 a[(j + 2) % 3] * b[(j + 1) % 3];
        }
    }

    Number
    determinant() const
    {
      Number sum = entry[0][0] * cofactor(0, 0);
      for (int j = 1; j < dim; ++j)
        sum += entry[0][j] * cofactor(0, j);
      return sum;
    }

    std::array<Number, dim>
    times(const std::array<Number, dim> &vector) const
    {
      std::array<Number, dim> product;
      for (int i = 0; i < dim; ++i)
        {
          product[i] = entry[i][0] * vector[0];
          for (int j = 1; j < dim; ++j)
            product[i] += entry[i][j] * vector[j];
        }
      return product;
    }

    /**
     * For a Jacobian: the outward normal of a face, times its area element.
     */
    std::array<Number, dim>
    scaled_normal(const unsigned int face_no) const
    {
      std::array<Number, dim> normal;
      for (int i = 0; i < dim; ++i)
        normal[i] = (face_no % 2 ? 1. : -1.) * cofactor(i, face_no / 2);
      return normal;
    }

    SmallMatrix
    inverse() const
    {
      const Number scale = 1. / determinant();
      SmallMatrix  result;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          result.entry[i][j] = scale * cofactor(j, i);
      return result;
    }
  };



  /**
   * A quadrilateral or hexahedron as the image of $[-1,1]^d$ under
   * $F(\xi) = \sum_S c_S \prod_{k\in S}\xi_k$. A set $S$ of directions is a
   * bit mask. Vertices come in deal.II's order.
   */
  template <int dim, typename Number = double>
  class MultilinearCell
  {
  public:
    static_assert(dim == 2 || dim == 3);
    static constexpr unsigned int n_vertices = 1u << dim;

    using Position       = std::array<Number, dim>;
    using Vertices       = std::array<Position, n_vertices>;
    using ReferencePoint = std::array<double, dim>;

    explicit MultilinearCell(const Vertices &vertices)
    {
      for (int i = 0; i < dim; ++i)
        {
          // Differences first, so that small cells far from the origin keep
          // their digits.
          for (unsigned int v = 0; v < n_vertices; ++v)
            c[v][i] = (vertices[v][i] - vertices[0][i]) * (1. / n_vertices);

#pragma GCC unroll 3
          for (int k = 0; k < dim; ++k)
#pragma GCC unroll 8
            for (unsigned int S = 0; S < n_vertices; ++S)
              if (!(S & bit(k)))
                {
                  const Number low = c[S][i], high = c[S | bit(k)][i];
                  c[S][i]          = high + low;
                  c[S | bit(k)][i] = high - low;
                }
          c[0][i] += vertices[0][i];
        }
    }

    /**
     * The point of $[-1,1]^d$ for a point of deal.II's unit cell.
     */
    template <typename UnitPoint>
    static ReferencePoint
    reference_point(const UnitPoint &unit_point)
    {
      ReferencePoint xi;
      for (int k = 0; k < dim; ++k)
        xi[k] = 2. * unit_point[k] - 1.;
      return xi;
    }

    static constexpr unsigned int
    bit(const int direction)
    {
      return 1u << direction;
    }

    static double
    monomial(const unsigned int S, const ReferencePoint &xi)
    {
      double product = 1.;
      for (int k = 0; k < dim; ++k)
        if (S & bit(k))
          product *= xi[k];
      return product;
    }

    const Position &
    coefficient(const unsigned int S) const
    {
      return c[S];
    }

    /**
     * $F$, differentiated once in each of the @p directions.
     */
    Position
    derivative(const unsigned int directions, const ReferencePoint &xi) const
    {
      Position result = c[directions];
#pragma GCC unroll 8
      for (unsigned int S = 1; S < n_vertices; ++S)
        if (S != directions && (S & directions) == directions)
          for (int i = 0; i < dim; ++i)
            result[i] += monomial(S ^ directions, xi) * c[S][i];
      return result;
    }

    Position
    point(const ReferencePoint &xi) const
    {
      return derivative(0, xi);
    }

    /**
     * The point with these coordinates in the MidlineAxes.
     */
    Position
    from_midline(const Position &x) const
    {
      Position result = c[0];
      for (int k = 0; k < dim; ++k)
        for (int i = 0; i < dim; ++i)
          result[i] += x[k] * c[bit(k)][i];
      return result;
    }

    SmallMatrix<dim, Number>
    jacobian(const ReferencePoint &xi) const
    {
      SmallMatrix<dim, Number> J;
#pragma GCC unroll 3
      for (int k = 0; k < dim; ++k)
        {
          const Position column = derivative(bit(k), xi);
          for (int i = 0; i < dim; ++i)
            J.entry[i][k] = column[i];
        }
      return J;
    }

    /**
     * The integral of the unit normal over a face.
     */
    Position
    vector_area(const unsigned int face_no) const
    {
      ReferencePoint center{};
      center[face_no / 2] = face_no % 2 ? 1. : -1.;
      Position area       = jacobian(center).scaled_normal(face_no);
      for (Number &entry : area)
        entry *= n_vertices / 2.;
      return area;
    }

    Number
    measure() const
    {
      // Of the Jacobian's terms, those that are even in each variable remain.
      if constexpr (dim == 2)
        return 4. * jacobian_of({{1, 2}});
      else
        return 8. * jacobian_of({{1, 2, 4}}) +
               (8. / 3) * (jacobian_of({{1, 3, 5}}) + jacobian_of({{3, 2, 6}}) +
                           jacobian_of({{5, 6, 4}}));
    }

    /**
     * Positive if the Jacobian is safely positive at every corner, which in 2D
     * means that the cell is strictly convex and counterclockwise. Otherwise
     * negative or NaN.
     */
    Number
    regularity() const
    {
      Number smallest = corner_jacobian(0), largest = smallest;

#pragma GCC unroll 8
      for (unsigned int v = 1; v < n_vertices; ++v)
        {
          const Number corner = corner_jacobian(v);
          smallest            = select(corner < smallest, corner, smallest);
          largest             = select(corner > largest, corner, largest);
        }

      // On a cell that collapsed to a line, all corners are rounding noise.
      Number noise(0.);
      for (int k = 0; k < dim; ++k)
        for (int i = 0; i < dim; ++i)
          noise += c[bit(k)][i] * c[bit(k)][i];
      if constexpr (dim == 3)
        {
          using std::sqrt;
          noise *= sqrt(noise);
        }
      return smallest - 1e-9 * largest - 1e-14 * noise;
    }

    /**
     * The components of $F^{-1}$ at $F(\xi)$, as functions of the real
     * coordinates.
     */
    template <int order>
    std::array<Jet<dim, order, Number>, dim>
    reference_coordinates(const ReferencePoint &xi) const
    {
      std::array<Jet<dim, order, Number>, dim> x;
      for (int k = 0; k < dim; ++k)
        x[k].value = Number(xi[k]);
      if constexpr (order >= 1)
        {
          const auto G = jacobian(xi).inverse().entry;
          for (int k = 0; k < dim; ++k)
            x[k].gradient = G[k];

          // Differentiate F(x(p)) = p twice; F has mixed derivatives only.
          if constexpr (order >= 2)
            for (int a = 0; a < dim; ++a)
              for (int b = a + 1; b < dim; ++b)
                {
                  const Position twist = derivative(bit(a) | bit(b), xi);
                  for (int k = 0; k < dim; ++k)
                    {
                      const Number factor = dot(G[k], twist);
                      for (int i = 0; i < dim; ++i)
                        for (int j = 0; j < dim; ++j)
                          x[k].hessian[i][j] -=
                            factor * (G[a][i] * G[b][j] + G[a][j] * G[b][i]);
                    }
                }
        }
      return x;
    }

    static Number
    dot(const Position &a, const Position &b)
    {
      Number sum = a[0] * b[0];
      for (int i = 1; i < dim; ++i)
        sum += a[i] * b[i];
      return sum;
    }

  private:
    Number
    jacobian_of(const std::array<unsigned int, dim> &sets) const
    {
      SmallMatrix<dim, Number> J;
      for (int k = 0; k < dim; ++k)
        J.entry[k] = c[sets[k]];
      return J.determinant();
    }

    Number
    corner_jacobian(const unsigned int vertex) const
    {
      ReferencePoint xi;
      for (int k = 0; k < dim; ++k)
        xi[k] = (vertex & bit(k)) ? 1. : -1.;
      return jacobian(xi).determinant();
    }

    std::array<Position, n_vertices> c;
  };
} // namespace ncfe::internal

#endif
