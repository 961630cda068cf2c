#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_parts.h>

#include "plate_problem.h"

// What follows from the types of a plate's edges.

namespace ncfe::apps
{
  namespace
  {
    /**
     * A cell that has it, and its distance.
     */
    std::pair<Triangulation<2>::cell_iterator, double>
    nearest_coarse_vertex(const Triangulation<2> &tria, const Point<2> &point)
    {
      std::pair nearest(tria.begin(0), std::numeric_limits<double>::max());
      for (const auto &cell : tria.cell_iterators_on_level(0))
        for (const unsigned int v : cell->vertex_indices())
          if (point.distance(cell->vertex(v)) < nearest.second)
            nearest = {cell, point.distance(cell->vertex(v))};
      return nearest;
    }
  } // namespace



  std::set<types::boundary_id>
  PlateProblem::ids_with_loads() const
  {
    std::set<types::boundary_id> ids;
    for (const auto &[id, edge] : edges)
      if (edge.support != Support::clamped && edge.support != Support::periodic)
        ids.insert(id);
    return ids;
  }



  void
  PlateProblem::require_support(const Triangulation<2> &tria) const
  {
    // The rigid motions are 1, x and y.
    const MeshParts<2>                                            parts(tria);
    std::vector<std::pair<unsigned int, MeshParts<2>::Restraint>> at_points;
    for (const Point<2> &point : point_supports.points)
      {
        const unsigned int part =
          parts.number_of(nearest_coarse_vertex(tria, point).first);
        const auto &[lower, upper] =
          parts.bounding_box(part).get_boundary_points();
        const auto p = (point - lower) / lower.distance(upper);
        at_points.push_back({part, {1, p[0], p[1]}});
      }

    const auto loose = parts.find_loose(
      3,
      [&](const auto &cell, const unsigned int face_no, const auto &vertices) {
        const Support support =
          edges.at(boundary_id_of(cell->face(face_no))).support;
        std::vector<MeshParts<2>::Restraint> restraints;
        if (support == Support::periodic)
          {
            const auto direction = periodic_direction<2>(cell, face_no);
            restraints           = {{0, direction[0], direction[1]}};
          }
        if (support == Support::symmetry)
          {
            auto normal = cross_product_2d(vertices[1] - vertices[0]);
            normal /= normal.norm();
            restraints = {{0, normal[0], normal[1]}};
          }
        if (support == Support::clamped)
          restraints = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        if (support == Support::simple)
          for (const Point<2> &p : vertices)
            restraints.push_back({1, p[0], p[1]});
        return restraints;
      },
      at_points);
    AssertThrow(!loose,
                ExcMessage(
                  "The plate is not held: the part around " + describe(*loose) +
                  " can move or turn without bending. Clamp an edge of it, or "
                  "support edges or points that do not lie on one line."));
  }



  Supports<2>
  PlateProblem::held_edges() const
  {
    Supports<2> supports;
    for (const auto &[id, edge] : edges)
      if (edge.support == Support::clamped || edge.support == Support::simple)
        supports.prescribed[id] = {};
    return supports;
  }



  bool
  PlateProblem::suits_multigrid(const Triangulation<2> &tria,
                                const double            contrast) const
  {
    if (contrast > 1e3 && !rigidity().is_constant())
      return false;
    const auto &points = point_supports.points;
    return std::all_of(points.begin(),
                       points.end(),
                       [&](const Point<2> &point) {
                         const auto [cell, distance] =
                           nearest_coarse_vertex(tria, point);
                         return distance < 1e-6 * cell->diameter();
                       });
  }



  std::vector<types::global_dof_index>
  PlateProblem::constrain(const DoFHandler<2>       &dof_handler,
                          AffineConstraints<double> &constraints) const
  {
    std::map<Support, BoundaryFunctions<2>> data;
    for (const auto &[id, edge] : edges)
      data[edge.support][id] = &edge.deflection;
    ncfe::interpolate_boundary_values(dof_handler,
                                      data[Support::clamped],
                                      constraints);
    interpolate_simple_support(default_mapping(dof_handler.get_fe()),
                               dof_handler,
                               data[Support::simple],
                               constraints);
    interpolate_symmetry_edges(dof_handler,
                               data[Support::symmetry],
                               constraints);
    try
      {
        return make_point_supports(dof_handler,
                                   point_supports.points,
                                   constraints);
      }
    catch (const ExceptionBase &exception)
      {
        throw ExcMessage(point_supports.name + ": " + message_of(exception));
      }
  }



  PlateErrorEstimator
  PlateProblem::make_estimator(const DoFHandler<2> &dof_handler) const
  {
    PlateErrorEstimator estimator(dof_handler);
    estimator.set_rigidity(rigidity());
    estimator.set_load(source());
    for (const auto &[id, edge] : edges)
      if (edge.support == Support::clamped)
        estimator.set_clamped(id, edge.deflection);
      else if (edge.support == Support::simple)
        estimator.set_simply_supported(id, edge.deflection);
      else if (edge.support == Support::symmetry)
        estimator.set_symmetric(id, edge.deflection);
    return estimator;
  }
} // namespace ncfe::apps
