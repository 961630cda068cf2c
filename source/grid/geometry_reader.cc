#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mapping_criss_cross.h>

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    const Mapping<dim> &
    source_of_geometry(const Mapping<dim> &mapping)
    {
      if constexpr (dim == 2)
        if (const auto *outer =
              dynamic_cast<const MappingCrissCross<dim> *>(&mapping))
          return outer->get_vertex_mapping() ?
                   source_of_geometry(*outer->get_vertex_mapping()) :
                   linear_mapping<dim>();
      return mapping;
    }

    /**
     * Moves the center of a 3 x 3 grid to where the edges imply it.
     */
    template <int dim>
    void
    center_between_edges(std::vector<Point<dim>> &p)
    {
      p[4] =
        p[0] +
        ((p[1] - p[0]) + (p[3] - p[0]) + (p[5] - p[0]) + (p[7] - p[0])) / 2 -
        ((p[2] - p[0]) + (p[6] - p[0]) + (p[8] - p[0])) / 4;
    }
  } // namespace



  template <int dim>
  GeometryReader<dim>::GeometryReader(const Mapping<dim> &given)
    : mapping(source_of_geometry(given))
    , has_parabolas(is_criss_cross(given))
  {
    // A mapping that does not tell its degree is sampled, and then checked.
    constexpr unsigned int assumed_degree = 4;

    const auto *polynomial = dynamic_cast<const MappingQ<dim> *>(&mapping);
    if (polynomial)
      bend_degree = polynomial->get_degree();
    else if (!dynamic_cast<const MappingCartesian<dim> *>(&mapping) &&
             mapping.is_compatible_with(ReferenceCells::get_hypercube<dim>()))
      {
        bend_degree   = assumed_degree;
        is_polynomial = has_parabolas;
      }
    if (has_parabolas)
      bend_degree = std::min(bend_degree, 2u);
    is_plain = typeid(mapping) == typeid(MappingQ<dim>) || follows_mesh();
  }



  template <int dim>
  bool
  GeometryReader<dim>::may_curve(const Cell &cell) const
  {
    if (bend_degree == 1 || !is_plain)
      return bend_degree > 1;
    const auto is_flat = [](const auto &part) {
      return part->manifold_id() == numbers::flat_manifold_id;
    };
    bool all_are_flat = is_flat(cell);
    for (const unsigned int f : cell->face_indices())
      all_are_flat &= is_flat(cell->face(f));
    if constexpr (dim == 3)
      for (const unsigned int l : cell->line_indices())
        all_are_flat &= is_flat(cell->line(l));
    return !all_are_flat;
  }



  template <int dim>
  CellGeometry<dim>
  GeometryReader<dim>::operator()(const Cell &cell) const
  {
    const auto        vertices = mapping.get_vertices(cell);
    CellGeometry<dim> geometry(
      ArrayView<const Point<dim>>(vertices.data(), vertices.size()));
    if (!may_curve(cell))
      return geometry;

    if (!probe)
      {
        std::vector<Point<dim>> points =
          QGaussLobatto<dim>(bend_degree + 1).get_points();
        if (const QGauss<dim> between(2); !is_polynomial)
          points.insert(points.end(),
                        between.get_points().begin(),
                        between.get_points().end());
        no_element = std::make_unique<FE_Nothing<dim>>();
        probe      = std::make_unique<FEValues<dim>>(mapping,
                                                *no_element,
                                                Quadrature<dim>(points),
                                                update_quadrature_points);
      }
    probe->reinit(cell);
    std::vector<Point<dim>> points = probe->get_quadrature_points();
    if (has_parabolas)
      center_between_edges(points);

    const unsigned int n = Bend<dim>::n_coefficients(bend_degree);
    geometry.curve_through(bend_degree, {points.data(), n});
    AssertThrow(!geometry.is_folded(),
                ExcMessage(geometry.describe() +
                           " is too bent: the mapping folds it over. Refine "
                           "the mesh along the curve, give the cell's inside a "
                           "manifold too, or use a mapping of degree one."));
    for (unsigned int q = n; q < points.size(); ++q)
      AssertThrow(points[q].distance(
                    geometry.real_point(probe->get_quadrature().point(q))) <=
                    1e-9 * vertices.front().distance(vertices.back()) +
                      1e-13 * vertices.front().norm(),
                  ExcMessage(
                    geometry.describe() +
                    " is curved by a mapping that is no polynomial of a known "
                    "degree, as these elements need. Use MappingQ or "
                    "MappingQCache."));
    return geometry;
  }



  template class GeometryReader<2>;
  template class GeometryReader<3>;
} // namespace ncfe::internal
