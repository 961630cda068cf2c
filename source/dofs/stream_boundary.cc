#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/stream_boundary.h>
#include <ncfe/fe/fe_quad_morley.h>

#include <boost/serialization/map.hpp>

#include <list>

namespace ncfe
{
  namespace
  {
    /**
     * Only the gradient counts, since the vertices are constrained before.
     */
    struct StreamGradient : Function<2>
    {
      StreamGradient(const BoundaryVelocity  &velocity,
                     const types::boundary_id id)
        : velocity(velocity)
        , id(id)
      {}

      double
      value(const Point<2> &, const unsigned int) const override
      {
        return 0;
      }

      Tensor<1, 2>
      gradient(const Point<2> &point, const unsigned int) const override
      {
        return -cross_product_2d(velocity(id, point));
      }

      const BoundaryVelocity  &velocity;
      const types::boundary_id id;
    };



    double
    constrain_stream_vertices(const DoFHandler<2>       &dof_handler,
                              const BoundaryVelocity    &velocity,
                              AffineConstraints<double> &constraints)
    {
      const MPI_Comm communicator = communicator_of(dof_handler);

      // From each vertex's DoF to the next, counterclockwise, and the outflow.
      using Edges = std::map<types::global_dof_index,
                             std::pair<types::global_dof_index, double>>;
      Edges owned, edges;

      FEFaceValues<2> values(dof_handler.get_fe(),
                             QGauss<1>(6),
                             update_quadrature_points | update_normal_vectors |
                               update_JxW_values);
      const auto add_edge = [&](const DoFHandler<2>::active_cell_iterator &cell,
                                const unsigned int                         f) {
        const auto vertex = [&](const bool is_end) {
          return cell->vertex_dof_index(GeometryInfo<2>::face_to_cell_vertices(
                                          f, is_end == (f == 1 || f == 2)),
                                        0);
        };
        auto &[end, outflow] = owned[vertex(false)];
        end                  = vertex(true);
        values.reinit(cell, f);
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const auto u = velocity(cell->face(f)->boundary_id(),
                                    values.quadrature_point(q));
            outflow += u * values.normal_vector(q) * values.JxW(q);
          }
      };
      throw_on_all_ranks(communicator, [&]() {
        for (const auto &cell : dof_handler.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            if (cell->is_locally_owned() && cell->at_boundary(f))
              add_edge(cell, f);
      });

      double net = 0;
      for (Edges &part : internal::n_ranks(communicator) > 1 ?
                           Utilities::MPI::all_gather(communicator, owned) :
                           std::vector{owned})
        edges.merge(part);
      for (const auto &[start, edge] : edges)
        net += edge.second;

      std::map<types::global_dof_index, double> stream_function;
      double                                    psi = 0;
      for (auto dof = edges.begin()->first;
           stream_function.emplace(dof, psi).second;
           dof = edges.at(dof).first)
        psi += edges.at(dof).second - net / static_cast<double>(edges.size());
      AssertThrow(stream_function.size() == edges.size(),
                  ExcMessage(
                    "The boundary has several parts, but a stream function "
                    "needs a domain without holes. Solve for velocity and "
                    "pressure. Use FE_RotatedQ1 or FE_LinTobiskaZhou."));
      constrain_free_dofs(stream_function, constraints);
      return net;
    }
  } // namespace



  double
  constrain_stream_function(const DoFHandler<2>       &dof_handler,
                            const BoundaryVelocity    &velocity,
                            AffineConstraints<double> &constraints)
  {
    const Triangulation<2> &tria = dof_handler.get_triangulation();
    AssertThrow(dof_handler.has_active_dofs() &&
                  dynamic_cast<const FE_QuadMorley<2> *>(
                    &dof_handler.get_fe()) &&
                  tria.get_periodic_face_map().empty(),
                ExcMessage("A stream function needs the DoFs of FE_QuadMorley, "
                           "on a mesh without periodic faces."));
    const double net =
      constrain_stream_vertices(dof_handler, velocity, constraints);

    std::list<StreamGradient>       gradients;
    BoundaryFunctions<2>            functions;
    std::vector<types::boundary_id> ids = tria.get_boundary_ids();
    if (const MPI_Comm communicator = communicator_of(tria);
        internal::n_ranks(communicator) > 1)
      ids = Utilities::MPI::compute_set_union(ids, communicator);
    for (const types::boundary_id id : ids)
      functions[id] = &gradients.emplace_back(velocity, id);
    ncfe::interpolate_boundary_values(dof_handler, functions, constraints);
    return net;
  }
} // namespace ncfe
