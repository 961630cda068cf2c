#ifndef ncfe_kernels_criss_cross_cell_h
#define ncfe_kernels_criss_cross_cell_h

#include <ncfe/kernels/frames.h>

namespace ncfe::internal
{
  /**
   * A point in one of the four triangles that the diagonals cut from a
   * quadrilateral. Corners count counterclockwise from deal.II's vertex 0, and
   * triangle j joins the crossing to the corners j and j+1.
   */
  struct TrianglePoint
  {
    unsigned int triangle;
    /// The barycentric coordinates of those two corners.
    std::array<double, 2> lambda;
  };



  /**
   * deal.II's number of a corner.
   */
  constexpr unsigned int
  vertex_of_corner(const unsigned int corner)
  {
    return (corner % 4) ^ (corner % 4 / 2);
  }



  /**
   * deal.II's number of the face that belongs to a triangle.
   */
  constexpr unsigned int
  face_of_triangle(const unsigned int triangle)
  {
    return triangle % 2 ? 1 - triangle % 4 / 2 : 2 + triangle % 4 / 2;
  }



  /**
   * The scalar product of a vector with a corner of $[-1,1]^2$.
   */
  template <typename T>
  T
  towards_corner(const unsigned int corner, const std::array<T, 2> &vector)
  {
    const T sum = corner % 2 ? vector[1] - vector[0] : vector[0] + vector[1];
    return corner % 4 < 2 ? -sum : sum;
  }



  /**
   * Where a point of $[-1,1]^2$ lies among that square's triangles. A point on
   * a diagonal belongs to exactly one.
   */
  inline TrianglePoint
  locate_in_square(const std::array<double, 2> &xi)
  {
    const bool         first = towards_corner(0, xi) >= 0;
    const unsigned int j =
      towards_corner(1, xi) >= 0 ? (first ? 0 : 1) : (first ? 3 : 2);
    return {j, {{towards_corner(j, xi) / 2, towards_corner(j + 1, xi) / 2}}};
  }



  /**
   * A convex quadrilateral as the union of those triangles.
   */
  template <typename Number = double>
  class CrissCrossCell
  {
  public:
    explicit CrissCrossCell(const MultilinearCell<2, Number> &cell)
      : midline(cell)
      , area(4. * cell.jacobian({{0., 0.}}).determinant())
    {
      const auto &twist = midline.twist();
      crossing          = {{-twist[1], -twist[0]}};
      const auto x      = midline.template jets_at<1>(crossing);
      for (unsigned int j = 0; j < 4; ++j)
        w[j] = 0.5 + 0.5 * towards_corner(j, crossing);
      for (unsigned int j = 0; j < 4; ++j)
        gradients[j] = ((0.25 / weight(j + 2)) * towards_corner(j, x)).gradient;
    }

    /**
     * The crossing is $w_jV_j + w_{j+2}V_{j+2}$.
     */
    const Number &
    weight(const unsigned int corner) const
    {
      return w[corner % 4];
    }

    Number
    triangle_area(const unsigned int triangle) const
    {
      return area * weight(triangle + 2) * weight(triangle + 3);
    }

    /**
     * Takes midline coordinates. It also serves points outside the cell.
     */
    TrianglePoint
    locate(const std::array<double, 2> &point) const
    {
      TrianglePoint place =
        locate_in_square({{point[0] - crossing[0], point[1] - crossing[1]}});
      for (unsigned int k = 0; k < 2; ++k)
        place.lambda[k] *= 0.5 / weight(place.triangle + k + 2);
      return place;
    }

    /**
     * The inverse of locate().
     */
    std::array<Number, 2>
    midline_point(const TrianglePoint &place) const
    {
      std::array<Number, 2> point = crossing;
      for (unsigned int k = 0; k < 2; ++k)
        {
          const unsigned int j     = place.triangle + k;
          const Number       reach = 2. * place.lambda[k] * weight(j + 2);
          point[0] += reach * towards_corner<double>(j, {{1., 0.}});
          point[1] += reach * towards_corner<double>(j, {{0., 1.}});
        }
      return point;
    }

    template <int order>
    std::array<Jet<2, order, Number>, 2>
    barycentric_coordinates(const TrianglePoint &place) const
    {
      std::array<Jet<2, order, Number>, 2> lambda;
      for (unsigned int k = 0; k < 2; ++k)
        {
          lambda[k].value = Number(place.lambda[k]);
          if constexpr (order >= 1)
            lambda[k].gradient = gradients[(place.triangle + k) % 4];
        }
      return lambda;
    }

    const MidlineAxes<2, Number> midline;

  private:
    Number                               area;
    std::array<Number, 2>                crossing;
    std::array<Number, 4>                w;
    std::array<std::array<Number, 2>, 4> gradients;
  };
} // namespace ncfe::internal

#endif
