#ifndef ncfe_fe_dof_functional_h
#define ncfe_fe_dof_functional_h

#include <ncfe/base/config.h>

#include <ncfe/grid/cell_geometry.h>

#include <vector>

namespace ncfe
{
  /**
   * What a degree of freedom measures: a linear functional on a cell. The
   * shape functions, interpolation, boundary values and constraints of an
   * element all follow from these.
   */
  template <int dim>
  class DoFFunctional
  {
  public:
    enum class Kind
    {
      point_value,
      face_mean,
      cell_mean,
      normal_derivative_mean,
      second_difference,
      edge_moment,
      mean_edge_moment,
      cell_moment,
      reference_moment,
      quadratic_midpoint,
      crossing_defect,
      zero,
      reference_face_mean
    };

    /**
     * The value at the image of a point of the unit cell.
     */
    static DoFFunctional
    point_value(const Point<dim> &unit_point);

    /**
     * $|F|^{-1}\int_F u$ on the real face $F$. If that is not planar, the
     * measure is that of its projection along the normal at its center. A
     * curved face has the measure of the straight one with its vertices, which
     * for an edge is that of the mapping's parameter.
     */
    static DoFFunctional
    face_mean(const unsigned int face_no);

    /**
     * The mean over a face of the reference cell. In 2D it is face_mean().
     */
    static DoFFunctional
    reference_face_mean(const unsigned int face_no);

    /**
     * $|K|^{-1}\int_K u$ on the real cell $K$.
     */
    static DoFFunctional
    cell_mean();

    /**
     * The mean of $(2i+1)L_i(x)\,(2j+1)L_j(y)\,(2k+1)L_k(z)\,u$ over the real
     * cell, in its midline coordinates. $L_k$ is the Legendre polynomial on
     * $[-1,1]$ with $L_k(1)=1$.
     */
    static DoFFunctional
    cell_moment(const unsigned int i,
                const unsigned int j,
                const unsigned int k = 0);

    /**
     * $|F|^{-1}\int_F \partial_n u$, in 2D. The normal points to the right of
     * the edge's direction, so both neighbors mean the same one.
     */
    static DoFFunctional
    normal_derivative_mean(const unsigned int face_no);

    /**
     * $u(a) - 2u(m) + u(b)$, for the centers $a$ and $b$ of the two faces in
     * that direction and their midpoint $m$. For a quadratic function it is the
     * second derivative by that midline coordinate.
     */
    static DoFFunctional
    second_difference(const unsigned int direction);

    /**
     * @name In 2D only
     * @{
     */

    /**
     * The mean of $(2k+1)L_k\,u$ over an edge, in the edge's direction. For
     * $k=0$ it is face_mean().
     */
    static DoFFunctional
    edge_moment(const unsigned int face_no, const unsigned int k);

    /**
     * The average of that over the four edges, for an even $k$.
     */
    static DoFFunctional
    mean_edge_moment(const unsigned int k);

    /**
     * cell_moment() over the reference cell, in its coordinates.
     */
    static DoFFunctional
    reference_moment(const unsigned int i, const unsigned int j);

    /**
     * The midpoint value of the parabola that has the end values and the mean
     * of $u$ on an edge.
     */
    static DoFFunctional
    quadratic_midpoint(const unsigned int face_no);

    /**
     * $(\tilde u - u)/2$ at the crossing of the diagonals, where $\tilde u$ is
     * the interpolant of FE_PiecewiseP2Conforming.
     */
    static DoFFunctional
    crossing_defect();
    /** @} */

    /**
     * For a function of a frame that interpolation does not need.
     */
    static DoFFunctional
    zero();

    Kind
    kind() const
    {
      return what;
    }

    /**
     * The point, or the center of the face or cell, on the unit cell.
     */
    const Point<dim> &
    location() const
    {
      return where;
    }

    /**
     * The face that is integrated over, or where a difference starts.
     */
    unsigned int
    face_no() const
    {
      return face;
    }

    /**
     * Those of a moment's polynomials, and otherwise zero.
     */
    const std::array<unsigned int, 3> &
    degrees() const
    {
      return polynomial_degrees;
    }

    /**
     * Whether it gives the value at location() for the element's own functions.
     */
    bool
    is_nodal() const
    {
      return what == Kind::point_value || what == Kind::quadratic_midpoint;
    }

    bool
    operator==(const DoFFunctional &other) const
    {
      return what == other.what && degrees() == other.degrees() &&
             face == other.face && where.distance(other.where) < 1e-14;
    }

  private:
    DoFFunctional(const Kind         kind,
                  const Point<dim>  &location,
                  const unsigned int face_no = numbers::invalid_unsigned_int,
                  const std::array<unsigned int, 3> &degrees = {});

    Kind                        what;
    Point<dim>                  where;
    unsigned int                face;
    std::array<unsigned int, 3> polynomial_degrees;
  };
} // namespace ncfe

#endif
