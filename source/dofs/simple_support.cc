#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/grid/inner_faces.h>

#include "../grid/known_boundary.h"

namespace ncfe
{
  namespace
  {
    struct NearVertex
    {
      double                  distance  = std::numeric_limits<double>::max();
      double                  tolerance = 0;
      Point<2>                place;
      types::global_dof_index dof = 0;

      /// Whether a constraint keeps the DoF from being zero.
      bool is_tied = false;

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int)
      {
        archive &distance &tolerance &place &dof &is_tied;
      }
    };

    /**
     * Among those of the owned cells.
     */
    NearVertex
    nearest_vertex(const DoFHandler<2>             &dof_handler,
                   const AffineConstraints<double> &constraints,
                   const Point<2>                  &point)
    {
      NearVertex nearest;
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (cell->is_locally_owned() &&
              point.distance(cell->vertex(v)) < nearest.distance)
            nearest = {point.distance(cell->vertex(v)),
                       1e-3 * cell->minimum_vertex_distance(),
                       cell->vertex(v),
                       cell->vertex_dof_index(v, 0)};

      // A periodic vertex is held through its partner.
      while (nearest.tolerance > 0 && constraints.is_constrained(nearest.dof))
        {
          const auto &masters =
            *constraints.get_constraint_entries(nearest.dof);
          nearest.is_tied = masters.size() > 1 ||
                            constraints.get_inhomogeneity(nearest.dof) != 0;
          if (masters.size() != 1)
            break;
          nearest.dof = masters[0].first;
        }
      return nearest;
    }
  } // namespace



  void
  interpolate_simple_support(const Mapping<2>           &mapping,
                             const DoFHandler<2>        &dof_handler,
                             const BoundaryFunctions<2> &functions,
                             AffineConstraints<double>  &constraints)
  {
    internal::require_morley(dof_handler, "interpolate_simple_support()");

    std::map<types::global_dof_index, double> values;
    const internal::KnownBoundary<2> boundary(dof_handler.get_triangulation());
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      for (const auto &[id, function] : functions)
        internal::require_components(*function, 1);

      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int f : cell->face_indices())
            if (const auto entry =
                  functions.find(boundary_id_of(cell->face(f)));
                entry != functions.end() && boundary.has(cell, f))
              for (const unsigned int end : {0, 1})
                {
                  const auto v = GeometryInfo<2>::face_to_cell_vertices(f, end);
                  values[cell->vertex_dof_index(v, 0)] =
                    entry->second->value(mapping.get_vertices(cell)[v]);
                }
    });
    constrain_free_dofs(values, constraints);
  }



  void
  interpolate_simple_support(const DoFHandler<2>       &dof_handler,
                             const types::boundary_id   id,
                             const Function<2>         &function,
                             AffineConstraints<double> &constraints)
  {
    interpolate_simple_support(internal::linear_mapping<2>(),
                               dof_handler,
                               {{id, &function}},
                               constraints);
  }



  void
  interpolate_symmetry_edges(const DoFHandler<2>        &dof_handler,
                             const BoundaryFunctions<2> &functions,
                             AffineConstraints<double>  &constraints)
  {
    internal::require_morley(dof_handler, "interpolate_symmetry_edges()");

    std::map<types::global_dof_index, double> values;
    ncfe::interpolate_boundary_values(dof_handler, functions, values);
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (!cell->is_artificial() && !values.empty())
          values.erase(cell->vertex_dof_index(v, 0));
    constrain_free_dofs(values, constraints);
  }



  std::vector<types::global_dof_index>
  make_point_supports(const DoFHandler<2>         &dof_handler,
                      const std::vector<Point<2>> &points,
                      AffineConstraints<double>   &constraints)
  {
    internal::require_morley(dof_handler, "make_point_supports()");
    const MPI_Comm communicator = internal::communicator_of(dof_handler);

    std::vector<types::global_dof_index> dofs;
    for (const Point<2> &point : points)
      {
        std::vector<NearVertex> of_ranks = {
          nearest_vertex(dof_handler, constraints, point)};
        if (internal::n_ranks(communicator) > 1)
          of_ranks = Utilities::MPI::all_gather(communicator, of_ranks[0]);
        const NearVertex &nearest =
          *std::min_element(of_ranks.begin(),
                            of_ranks.end(),
                            [](const auto &a, const auto &b) {
                              return a.distance < b.distance;
                            });

        const std::string support = "The support at " + describe(point);
        AssertThrow(nearest.distance <= nearest.tolerance,
                    ExcMessage(support +
                               " is on no vertex of the mesh. Move it "
                               "to the nearest, " +
                               describe(nearest.place) +
                               ", or give the mesh a vertex there."));
        AssertThrow(!nearest.is_tied,
                    ExcMessage(
                      support +
                      " is on a hanging node, or on an edge "
                      "with another deflection. Refine all cells around "
                      "it, or remove it."));
        dofs.push_back(nearest.dof);
        constrain_free_dofs({{nearest.dof, 0.}}, constraints);
      }
    return dofs;
  }
} // namespace ncfe
