#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/sampled_functionals.h>
#include <ncfe/kernels/criss_cross_cell.h>

#include <boost/math/special_functions/legendre.hpp>

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    struct Samples
    {
      void
      add(const Point<dim> &point, const double weight)
      {
        points.push_back(point);
        weights.push_back(weight);
      }

      /**
       * In 2D, the integrand gets a Legendre polynomial along the face.
       */
      void
      add_face(const unsigned int   face_no,
               const Quadrature<1> &rule,
               const double         factor,
               const unsigned int   degree = 0)
      {
        const Quadrature<dim> on_face =
          internal::project_to_face<dim>(Quadrature<dim - 1>(rule), face_no);
        for (unsigned int q = 0; q < on_face.size(); ++q)
          add(on_face.point(q),
              factor * on_face.weight(q) * (2 * degree + 1) *
                legendre(degree, 2 * on_face.point(q)[face_no < 2] - 1));
      }

      std::vector<Point<dim>> points;
      std::vector<double>     weights;
    };



    /**
     * @p coordinate takes a direction.
     */
    template <int dim, typename Coordinate>
    double
    moment_weight(const DoFFunctional<dim> &functional,
                  const Coordinate         &coordinate)
    {
      double weight = 1;
      for (unsigned int d = 0; d < dim; ++d)
        if (const unsigned int k = functional.degrees()[d]; k > 0)
          weight *= (2 * k + 1) * legendre(k, coordinate(d));
      return weight;
    }



    /**
     * The functional on the unit cell.
     */
    template <int dim>
    Samples<dim>
    samples_of(const DoFFunctional<dim> &functional, const Quadrature<1> &rule)
    {
      using Kind                 = typename DoFFunctional<dim>::Kind;
      const auto         vertex  = GeometryInfo<dim>::unit_cell_vertex;
      const unsigned int face_no = functional.face_no();
      const Point<dim>  &center  = functional.location();

      Samples<dim> samples;
      switch (functional.kind())
        {
          case Kind::zero:
            break;
          case Kind::point_value:
            samples.add(center, 1);
            break;
          case Kind::face_mean:
          case Kind::reference_face_mean:
          case Kind::normal_derivative_mean:
          case Kind::edge_moment:
            samples.add_face(face_no, rule, 1, functional.degrees()[0]);
            break;
          case Kind::mean_edge_moment:
            for (const unsigned int f : GeometryInfo<dim>::face_indices())
              samples.add_face(f, rule, 0.25, functional.degrees()[0]);
            break;
          case Kind::cell_mean:
          case Kind::cell_moment:
          case Kind::reference_moment:
            {
              const Quadrature<dim> in_cell(rule);
              for (unsigned int q = 0; q < in_cell.size(); ++q)
                samples.add(in_cell.point(q),
                            in_cell.weight(q) *
                              moment_weight(functional, [&](const auto d) {
                                return 2 * in_cell.point(q)[d] - 1;
                              }));
              break;
            }
          case Kind::second_difference:
            samples.add(DoFFunctional<dim>::face_mean(face_no).location(), 1);
            samples.add(center, -2);
            samples.add(DoFFunctional<dim>::face_mean(face_no + 1).location(),
                        1);
            break;
          case Kind::quadratic_midpoint:
            samples.add_face(face_no, rule, 1.5);
            for (const unsigned int v : {0, 1})
              samples.add(
                vertex(GeometryInfo<dim>::face_to_cell_vertices(face_no, v)),
                -0.25);
            break;
          case Kind::crossing_defect:
            // For each corner its value and its edge's mean, then the crossing.
            for (unsigned int j = 0; j < 4; ++j)
              {
                samples.add(vertex(vertex_of_corner(j)), -0.25);
                samples.add_face(face_of_triangle(j), rule, 0.375);
              }
            samples.add(center, -0.5);
            break;
        }
      return samples;
    }



    template <int dim>
    bool
    has_varying_measure(const DoFFunctional<dim> &functional)
    {
      using Kind = typename DoFFunctional<dim>::Kind;
      return functional.kind() == Kind::cell_mean ||
             functional.kind() == Kind::cell_moment ||
             (dim == 3 && functional.kind() == Kind::face_mean);
    }
  } // namespace



  Quadrature<1>
  data_rule(const unsigned int degree)
  {
    return QGauss<1>(std::max(6u, degree + 2));
  }



  double
  legendre(const unsigned int k, const double t)
  {
    // Unlike legendre_p(), the recurrence also takes points outside [-1,1].
    double previous = 0, present = 1;
    for (unsigned int n = 0; n < k; ++n)
      previous =
        std::exchange(present,
                      boost::math::legendre_next(n, t, present, previous));
    return present;
  }



  template <int dim>
  SampledFunctionals<dim>::SampledFunctionals(
    const std::vector<DoFFunctional<dim>> &functionals,
    const Quadrature<1>                   &rule)
    : edge_reversal(functionals)
    , oriented(functionals.size())
  {
    std::vector<Point<dim>> last_points;
    for (const auto &functional : functionals)
      {
        Samples<dim> samples = samples_of(functional, rule);
        if (samples.points != last_points)
          points.insert(points.end(),
                        samples.points.begin(),
                        samples.points.end());
        last_points = samples.points;

        Sum &sum = sums.emplace_back(
          Sum{functional,
              static_cast<unsigned int>(points.size() - last_points.size()),
              samples.weights,
              samples.weights,
              {}});
        // On a real cell, the polynomial is taken at other points.
        if (functional.kind() == Kind::cell_moment)
          sum.unit_weights = Quadrature<dim>(rule).get_weights();
      }
    orient(0);
  }



  template <int dim>
  void
  SampledFunctionals<dim>::orient(const unsigned int reversed)
  {
    for (unsigned int i = 0; i < oriented.size(); ++i)
      oriented[i] = {i, 1.};
    edge_reversal.apply(
      reversed,
      [&](const auto i, const auto j) { std::swap(oriented[i], oriented[j]); },
      [&](const auto i) { oriented[i].second = -1; });
  }



  template <int dim>
  void
  SampledFunctionals<dim>::reinit(const CellGeometry<dim> &cell,
                                  const unsigned int       reversed)
  {
    if (edge_reversal.matters())
      orient(reversed);

    for (Sum &sum : sums)
      if (has_varying_measure(sum.functional))
        weigh_by_measure(cell, sum);
      else if (sum.functional.kind() == Kind::crossing_defect)
        place_crossing(cell, sum);
      else if constexpr (dim == 2)
        {
          if (sum.functional.kind() != Kind::normal_derivative_mean)
            continue;
          const Tensor<1, 2> tangent = transpose(cell.jacobian(
            sum.functional.location()))[1 - sum.functional.face_no() / 2];
          sum.normal = cross_product_2d(tangent) / tangent.norm();
        }
  }



  template <int dim>
  void
  SampledFunctionals<dim>::weigh_by_measure(const CellGeometry<dim> &cell,
                                            Sum                     &sum) const
  {
    const unsigned int face_no = sum.functional.face_no();
    const bool         is_face = face_no != numbers::invalid_unsigned_int;
    const bool         has_polynomial =
      sum.functional.degrees() != std::array<unsigned int, 3>{};
    const MultilinearCell<dim> &straight = cell.multilinear();
    const CurvedCell<dim>       curved(straight, cell.bend());
    const auto                  xi_of =
      MultilinearCell<dim>::template reference_point<Point<dim>>;

    std::array<double, dim> normal{};
    if (is_face)
      normal = straight.vector_area(face_no);

    double measure = 0;
    for (unsigned int k = 0; k < sum.weights.size(); ++k)
      {
        const auto xi       = xi_of(points[sum.first_point + k]);
        const auto jacobian = is_face || !cell.is_curved() ?
                                straight.jacobian(xi) :
                                curved.jacobian(xi);
        sum.weights[k] =
          sum.unit_weights[k] *
          (is_face ? straight.dot(jacobian.scaled_normal(face_no), normal) :
                     jacobian.determinant());
        measure += sum.weights[k];
        if (!has_polynomial)
          continue;

        const auto x = curved.template coordinates<0>(xi).midline;
        sum.weights[k] *= moment_weight(sum.functional, [&](const auto d) {
          return x[d].value;
        });
      }
    for (double &weight : sum.weights)
      weight /= measure;
  }



  template <int dim>
  void
  SampledFunctionals<dim>::place_crossing(
    [[maybe_unused]] const CellGeometry<dim> &cell,
    [[maybe_unused]] Sum                     &sum)
  {
    if constexpr (dim == 2)
      {
        // On the unit cell, all w_j are one half.
        const CrissCrossCell<> triangles(cell.multilinear());
        const unsigned int     last = sum.weights.size() - 1, run = last / 4;
        for (unsigned int k = 0; k < last; ++k)
          sum.weights[k] = sum.unit_weights[k] * 2 * triangles.weight(k / run) *
                           (k % run ? 2 * triangles.weight(k / run + 1) : 1);
        points[sum.first_point + last] =
          cell.from_criss_cross(sum.functional.location());
      }
  }



  template <int dim>
  bool
  SampledFunctionals<dim>::has(const Kind kind) const
  {
    return std::any_of(sums.begin(), sums.end(), [kind](const Sum &sum) {
      return sum.functional.kind() == kind;
    });
  }



  template <int dim>
  bool
  SampledFunctionals<dim>::needs_gradients() const
  {
    return has(Kind::normal_derivative_mean);
  }



  template <int dim>
  bool
  SampledFunctionals<dim>::needs_gradient_at(const unsigned int q) const
  {
    return std::any_of(sums.begin(), sums.end(), [q](const Sum &sum) {
      return sum.functional.kind() == Kind::normal_derivative_mean &&
             q >= sum.first_point && q < sum.first_point + sum.weights.size();
    });
  }



  template <int dim>
  bool
  SampledFunctionals<dim>::moves_points() const
  {
    return has(Kind::crossing_defect);
  }



  template <int dim>
  bool
  SampledFunctionals<dim>::depends_on_cell() const
  {
    for (const Sum &sum : sums)
      if (has_varying_measure(sum.functional))
        return true;
    return needs_gradients() || moves_points();
  }



  template <int dim>
  unsigned int
  SampledFunctionals<dim>::weight_degree() const
  {
    unsigned int highest = 0;
    for (const Sum &sum : sums)
      highest =
        std::max(highest,
                 sum.functional.degrees()[0] + sum.functional.degrees()[1] +
                   sum.functional.degrees()[2] +
                   (has_varying_measure(sum.functional) ? 2 * dim - 2 : 0));
    return highest;
  }



  template class SampledFunctionals<2>;
  template class SampledFunctionals<3>;
} // namespace ncfe::internal
