#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/kernels/isoparametric_p2.h>

#include <limits>

namespace ncfe
{
  namespace
  {
    template <int dim>
    std::string
    describe_cell(const ArrayView<const Point<dim>> &vertices)
    {
      // Walk around a quadrilateral, so that the reader can sketch it.
      const bool  is_quadrilateral = dim == 2 && vertices.size() == 4;
      std::string text             = "The cell with the vertices ";
      for (unsigned int v = 0; v < vertices.size(); ++v)
        text +=
          (v ? ", " : "") +
          internal::describe(vertices[is_quadrilateral ? v ^ (v / 2) : v]);
      return text;
    }



    template <int dim>
    typename internal::MultilinearCell<dim>::Vertices
    plain_vertices(const ArrayView<const Point<dim>> &vertices)
    {
      typename internal::MultilinearCell<dim>::Vertices plain;
      AssertThrow(vertices.size() == plain.size(),
                  ExcMessage(
                    describe_cell(vertices) +
                    (dim == 2 ? " is a triangle" : " is not a hexahedron") +
                    ". These elements need quadrilaterals or "
                    "hexahedra throughout; in Gmsh, set "
                    "Mesh.SubdivisionAlgorithm."));
      for (unsigned int v = 0; v < plain.size(); ++v)
        for (unsigned int d = 0; d < dim; ++d)
          plain[v][d] = vertices[v][d];
      return plain;
    }



    struct LobattoNodes
    {
      /// On [0,1].
      std::vector<double> points;

      /// From values there to the coefficients of the monomials on [-1,1].
      FullMatrix<double> to_monomials;
    };

    const LobattoNodes &
    lobatto_nodes_of_degree(const unsigned int degree)
    {
      static const auto all = []() {
        std::vector<LobattoNodes> nodes(internal::Bend<2>::max_degree + 1);
        for (unsigned int k = 2; k < nodes.size(); ++k)
          {
            const QGaussLobatto<1> rule(k + 1);
            nodes[k].to_monomials.reinit(k + 1, k + 1);
            for (unsigned int q = 0; q <= k; ++q)
              {
                nodes[k].points.push_back(rule.point(q)[0]);
                for (unsigned int j = 0; j <= k; ++j)
                  nodes[k].to_monomials(q, j) =
                    std::pow(2 * rule.point(q)[0] - 1, j);
              }
            nodes[k].to_monomials.gauss_jordan();
          }
        return nodes;
      }();
      return all[degree];
    }



    /**
     * Point @p q of a tensor grid with @p n points per direction.
     */
    template <int dim, typename Coordinate>
    Point<dim>
    tensor_point(unsigned int q, const unsigned int n, const Coordinate &along)
    {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d, q /= n)
        point[d] = along(q % n);
      return point;
    }



    template <int dim>
    void
    convert_to_monomials(const LobattoNodes                   &nodes,
                         std::vector<std::array<double, dim>> &values)
    {
      const std::size_t n = nodes.points.size();
      std::array<std::array<double, dim>, internal::Bend<dim>::max_degree + 1>
        row{};
      for (std::size_t stride = 1; stride < values.size(); stride *= n)
        for (std::size_t first = 0; first < values.size(); ++first)
          if (first / stride % n == 0)
            {
              for (std::size_t q = 0; q < n; ++q)
                row[q] = std::exchange(values[first + q * stride], {});
              for (std::size_t j = 0; j < n; ++j)
                for (std::size_t q = 0; q < n; ++q)
                  for (unsigned int d = 0; d < dim; ++d)
                    values[first + j * stride][d] +=
                      nodes.to_monomials(j, q) * row[q][d];
            }
    }
  } // namespace



  template <int dim>
  CellGeometry<dim>::CellGeometry(const ArrayView<const Point<dim>> &vertices)
    : map(plain_vertices(vertices))
  {
    std::copy(vertices.begin(), vertices.end(), corners.begin());
    AssertThrow(map.regularity() > 0,
                ExcMessage(describe_cell(vertices) +
                           " is not convex, or is degenerate or inverted. "
                           "Move its vertices or remesh, so that every "
                           "corner angle lies between 0 and 180 degrees."));
  }



  template <int dim>
  CellGeometry<dim>::CellGeometry(
    const typename Triangulation<dim>::cell_iterator &cell)
    : CellGeometry(
        internal::GeometryReader<dim>(internal::linear_mapping<dim>())(cell))
  {}



  template <int dim>
  void
  CellGeometry<dim>::curve_through(const unsigned int new_degree,
                                   const ArrayView<const Point<dim>> &points)
  {
    using Bend = internal::Bend<dim>;
    AssertThrow(new_degree >= 2 && new_degree <= Bend::max_degree &&
                  points.size() == Bend::n_coefficients(new_degree),
                ExcMessage("A curved cell needs a mapping of a degree from 2 "
                           "to " +
                           std::to_string(Bend::max_degree) +
                           ", and one point for each of its coefficients."));
    degree        = 1;
    relative_bend = 0;

    const LobattoNodes &nodes = lobatto_nodes_of_degree(new_degree);
    const double noise = 1e-10 * corners.front().distance(corners.back()) +
                         1e-14 * corners.front().norm();
    const internal::MidlineAxes<dim> axes(map);
    bool                             is_bent = false;
    bend_coefficients.resize(points.size());
    for (unsigned int q = 0; q < points.size(); ++q)
      {
        const Tensor<1, dim> offset =
          points[q] -
          real_point(
            tensor_point<dim>(q, new_degree + 1, [&](const unsigned int k) {
              return nodes.points[k];
            }));
        is_bent |= !(offset.norm() <= noise);
        std::copy_n(&offset[0], dim, bend_coefficients[q].begin());
        for (const double component : axes.components(bend_coefficients[q]))
          relative_bend = std::max(relative_bend, std::abs(component) / 2);
      }
    if (!is_bent)
      {
        relative_bend = 0;
        return;
      }
    convert_to_monomials<dim>(nodes, bend_coefficients);
    degree = new_degree;
  }



  template <int dim>
  bool
  CellGeometry<dim>::is_folded() const
  {
    if (!is_curved())
      return false;

    // A slight bend can fold a cell only at a flat corner.
    const internal::CurvedCell<dim> curved(map, bend());
    const unsigned int              n = relative_bend < 0.02 ? 1 : 2 * degree;
    const auto along = [n](const unsigned int k) { return 1. * k / n; };
    for (unsigned int q = 0; q < internal::Bend<dim>::n_coefficients(n); ++q)
      if (!(curved.jacobian(xi(tensor_point<dim>(q, n + 1, along)))
              .determinant() > 0))
        return true;
    return false;
  }



  template <int dim>
  std::string
  CellGeometry<dim>::describe() const
  {
    return describe_cell<dim>({corners.data(), corners.size()});
  }



  template <int dim>
  internal::CellCoordinates<Jet<dim>, dim>
  CellGeometry<dim>::on_curved_cell(const Point<dim> &unit_point) const
  {
    return internal::CurvedCell<dim>(map, bend())
      .template coordinates<2>(xi(unit_point));
  }



  template <int dim>
  Point<dim>
  CellGeometry<dim>::real_point(const Point<dim> &unit_point) const
  {
    // Stepping from the nearer vertex keeps a point of an axis-parallel face on
    // it exactly. Data such as sqrt(x) may not exist just outside.
    std::array<Point<dim>, 1 << dim> points = corners;
    for (unsigned int d = 0, n = points.size() / 2; d < dim; ++d, n /= 2)
      for (unsigned int k = 0; k < n; ++k)
        {
          const unsigned int near = unit_point[d] > 0.5;
          points[k] =
            points[2 * k + near] +
            (unit_point[d] - near) * (points[2 * k + 1] - points[2 * k]);
        }
    if (is_curved())
      {
        const auto offset = bend().template evaluate<0>(xi(unit_point));
        for (unsigned int d = 0; d < dim; ++d)
          if (std::abs(offset[d].value) >
              1e-14 * corners[0].distance(corners[1]))
            points[0][d] += offset[d].value;
      }
    return points[0];
  }



  template <int dim>
  std::optional<Point<dim>>
  CellGeometry<dim>::find_unit_point(const Point<dim> &real_point) const
  {
    // At a corner of a curved cell, the Jacobian may vanish.
    for (unsigned int v = 0; is_curved() && v < corners.size(); ++v)
      if (real_point == corners[v])
        return GeometryInfo<dim>::unit_cell_vertex(v);

    Point<dim>   point = internal::unit_center<dim>();
    const double noise =
      8 * std::numeric_limits<double>::epsilon() * real_point.norm();
    for (unsigned int iteration = 0; iteration < 50; ++iteration)
      {
        const Tensor<1, dim> miss  = real_point - this->real_point(point);
        const Tensor<2, dim> slope = jacobian(point);
        if (!(determinant(slope) != 0 && point.norm() < 1e6))
          break;
        const Tensor<1, dim> step = invert(slope) * miss;
        point += step;
        if (step.norm() < 1e-12 || miss.norm() <= noise)
          return point;
      }
    return {};
  }



  template <int dim>
  Point<dim>
  CellGeometry<dim>::unit_point(const Point<dim> &real_point) const
  {
    const auto point = find_unit_point(real_point);
    AssertThrow(point,
                ExcMessage("The point " + internal::describe(real_point) +
                           " is too far outside its cell. Refine the mesh "
                           "where it follows a curved boundary."));
    return point.value();
  }



  template <int dim>
  Point<dim>
  CellGeometry<dim>::from_criss_cross(
    [[maybe_unused]] const Point<dim> &unit_point) const
  {
    AssertThrow(dim == 2, ExcNotImplemented());
    Point<dim> result;
    if constexpr (dim == 2)
      {
        const internal::CrissCrossCell<> cell(map);
        const auto place  = internal::locate_in_square(xi(unit_point));
        const auto [x, y] = cell.midline_point(place);

        // The midline coordinates are the reference ones plus the twist times
        // their product, which solves a quadratic equation.
        const auto [a, b]   = cell.midline.twist();
        const double middle = 1 + a * y + b * x;
        const double product =
          2 * x * y / (middle + std::sqrt(middle * middle - 4 * a * b * x * y));
        result = {(x - a * product + 1) / 2, (y - b * product + 1) / 2};
        if (is_curved())
          {
            // In the axes, Newton's method loses no digits to the position.
            const internal::CurvedCell<2> curved(map, bend());
            const auto                    bent =
              internal::IsoparametricP2<>(map, bend()).displacement<0>(place);
            const auto shift =
              cell.midline.components({{bent[0].value, bent[1].value}});
            for (unsigned int step = 0;; ++step)
              {
                const auto at = curved.coordinates<1>(xi(result));
                const std::array<double, 2> miss = {
                  {x + shift[0] - at.midline[0].value,
                   y + shift[1] - at.midline[1].value}};
                AssertThrow(step < 30,
                            ExcMessage(describe() +
                                       " is too bent. Refine the mesh."));
                for (unsigned int d = 0; d < 2; ++d)
                  for (unsigned int k = 0; k < 2; ++k)
                    result[d] += miss[k] / 2 *
                                 map.dot(at.reference[d].gradient,
                                         map.coefficient(map.bit(k)));
                if (std::abs(miss[0]) + std::abs(miss[1]) < 1e-10)
                  break;
              }
          }
      }
    return result;
  }



  template <int dim>
  Tensor<2, dim>
  CellGeometry<dim>::jacobian(const Point<dim> &unit_point) const
  {
    const auto on_reference_cell =
      is_curved() ?
        internal::CurvedCell<dim>(map, bend()).jacobian(xi(unit_point)) :
        map.jacobian(xi(unit_point));
    Tensor<2, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int k = 0; k < dim; ++k)
        result[i][k] = 2 * on_reference_cell.entry[i][k];
    return result;
  }



  template class CellGeometry<2>;
  template class CellGeometry<3>;
} // namespace ncfe
