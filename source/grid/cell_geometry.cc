#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/kernels/criss_cross_cell.h>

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
    return points[0];
  }



  template <int dim>
  Point<dim>
  CellGeometry<dim>::unit_point(const Point<dim> &real_point) const
  {
    Point<dim>   point = internal::unit_center<dim>();
    const double noise =
      8 * std::numeric_limits<double>::epsilon() * real_point.norm();
    for (unsigned int iteration = 0; iteration < 50; ++iteration)
      {
        const Tensor<1, dim> miss = real_point - this->real_point(point);
        const Tensor<1, dim> step = invert(jacobian(point)) * miss;
        point += step;
        if (step.norm() < 1e-12 || miss.norm() <= noise)
          return point;
      }
    AssertThrow(false,
                ExcMessage("The point " + internal::describe(real_point) +
                           " is too far outside its cell. Refine the mesh "
                           "where it follows a curved boundary."));
    return point;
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
        const auto [x, y] =
          cell.midline_point(internal::locate_in_square(xi(unit_point)));

        // The midline coordinates are the reference ones plus the twist times
        // their product, which solves a quadratic equation.
        const auto [a, b]   = cell.midline.twist();
        const double middle = 1 + a * y + b * x;
        const double product =
          2 * x * y / (middle + std::sqrt(middle * middle - 4 * a * b * x * y));
        result = {(x - a * product + 1) / 2, (y - b * product + 1) / 2};
      }
    return result;
  }



  template <int dim>
  Tensor<2, dim>
  CellGeometry<dim>::jacobian(const Point<dim> &unit_point) const
  {
    const auto     on_reference_cell = map.jacobian(xi(unit_point));
    Tensor<2, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int k = 0; k < dim; ++k)
        result[i][k] = 2 * on_reference_cell.entry[i][k];
    return result;
  }



  namespace internal
  {
    template <int dim>
    GeometryReader<dim>::GeometryReader(const Mapping<dim> &mapping)
      : mapping(mapping)
    {
      const auto *polynomial = dynamic_cast<const MappingQ<dim> *>(&mapping);
      if ((polynomial && polynomial->get_degree() == 1) ||
          dynamic_cast<const MappingCartesian<dim> *>(&mapping) ||
          is_criss_cross(mapping) ||
          !mapping.is_compatible_with(ReferenceCells::get_hypercube<dim>()))
        return;

      no_element = std::make_unique<FE_Nothing<dim>>();
      probe      = std::make_unique<FEValues<dim>>(
        mapping,
        *no_element,
        QGaussLobatto<dim>(polynomial ? polynomial->get_degree() + 1 : 5),
        update_quadrature_points);
    }



    template <int dim>
    CellGeometry<dim>
    GeometryReader<dim>::operator()(
      const typename Triangulation<dim>::cell_iterator &cell) const
    {
      const auto                        storage = mapping.get_vertices(cell);
      const ArrayView<const Point<dim>> vertices(storage.data(),
                                                 storage.size());
      const CellGeometry<dim>           geometry(vertices);
      if (!probe)
        return geometry;

      probe->reinit(cell);
      const double tolerance =
        1e-10 * storage.front().distance(storage.back()) +
        1e-14 * storage.front().norm();
      for (const unsigned int q : probe->quadrature_point_indices())
        AssertThrow(probe->quadrature_point(q).distance(geometry.real_point(
                      probe->get_quadrature().point(q))) <= tolerance,
                    ExcMessage(
                      describe_cell(vertices) +
                      " is curved by the mapping, but these elements need "
                      "straight edges. Use a mapping of degree one, such as "
                      "MappingQ1; a manifold still puts new vertices on the "
                      "curve."));
      return geometry;
    }

    template class GeometryReader<2>;
    template class GeometryReader<3>;
  } // namespace internal

  template class CellGeometry<2>;
  template class CellGeometry<3>;
} // namespace ncfe
