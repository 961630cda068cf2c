#include <ncfe/base/messages.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_parts.h>

#include "plate_problem.h"

// What follows from the types of a plate's edges.

namespace ncfe::apps
{
  std::set<types::boundary_id>
  PlateProblem::ids_with_loads() const
  {
    std::set<types::boundary_id> ids;
    for (const auto &[id, edge] : edges)
      if (edge.support == Support::simple || edge.support == Support::free)
        ids.insert(id);
    return ids;
  }



  void
  PlateProblem::require_support(const Triangulation<2> &tria) const
  {
    // The rigid motions are 1, x and y.
    const auto loose = MeshParts<2>(tria).find_loose(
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
        if (support == Support::clamped)
          restraints = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        if (support == Support::simple)
          for (const Point<2> &p : vertices)
            restraints.push_back({1, p[0], p[1]});
        return restraints;
      });
    AssertThrow(!loose,
                ExcMessage(
                  "The plate is not held: the part around " + describe(*loose) +
                  " can move or turn without bending. Clamp an edge of it, or "
                  "support edges that do not lie on one line."));
  }



  void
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
    return estimator;
  }
} // namespace ncfe::apps
