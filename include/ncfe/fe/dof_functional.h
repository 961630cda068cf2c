#ifndef ncfe_fe_dof_functional_h
#define ncfe_fe_dof_functional_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>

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
      second_difference
    };

    /**
     * The value at the image of a point of the unit cell.
     */
    static DoFFunctional
    point_value(const Point<dim> &unit_point);

    /**
     * $|F|^{-1}\int_F u$ on the real face $F$.
     */
    static DoFFunctional
    face_mean(const unsigned int face_no);

    /**
     * $|K|^{-1}\int_K u$ on the real cell $K$.
     */
    static DoFFunctional
    cell_mean();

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

    bool
    operator==(const DoFFunctional &other) const
    {
      return what == other.what && face == other.face &&
             where.distance(other.where) < 1e-14;
    }

  private:
    DoFFunctional(const Kind         kind,
                  const Point<dim>  &location,
                  const unsigned int face_no = numbers::invalid_unsigned_int);

    Kind         what;
    Point<dim>   where;
    unsigned int face;
  };



  namespace internal
  {
    /**
     * The rule that applies functionals to data that are no polynomials.
     */
    const Quadrature<1> &
    data_rule();

    /**
     * Functionals as weighted sums of values or gradients at points.
     */
    template <int dim>
    class SampledFunctionals
    {
    public:
      SampledFunctionals(const std::vector<DoFFunctional<dim>> &functionals,
                         const Quadrature<1>                   &rule);

      /**
       * Adapts the weights to a cell.
       */
      void
      reinit(const CellGeometry<dim> &cell);

      /**
       * The points of all functionals, one functional after the other.
       */
      const std::vector<Point<dim>> &
      unit_points() const
      {
        return points;
      }

      bool
      needs_gradients() const;

      /**
       * If false, reinit() is not needed.
       */
      bool
      depends_on_cell() const;

      /**
       * Functional @p i of a function. The callables take the index of a point.
       */
      template <typename Value, typename Gradient>
      double
      apply(const unsigned int i,
            const Value       &value,
            const Gradient    &gradient) const
      {
        double sum = 0;
        for (unsigned int q = first_point[i]; q < first_point[i + 1]; ++q)
          sum += weights[q] *
                 (is_derivative(i) ? normals[i] * gradient(q) : value(q));
        return sum;
      }

    private:
      bool
      is_derivative(const unsigned int i) const
      {
        return functionals[i].kind() ==
               DoFFunctional<dim>::Kind::normal_derivative_mean;
      }

      bool
      has_varying_measure(const unsigned int i) const;

      std::vector<DoFFunctional<dim>> functionals;
      std::vector<unsigned int>       first_point;
      std::vector<Point<dim>>         points;
      std::vector<double>             unit_weights;
      std::vector<double>             weights;
      std::vector<Tensor<1, dim>>     normals;
    };
  } // namespace internal
} // namespace ncfe

#endif
