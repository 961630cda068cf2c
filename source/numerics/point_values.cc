#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/rtree.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/numerics/point_values.h>

namespace ncfe
{
  namespace
  {
    /**
     * Relative to the cell.
     */
    template <typename Cell>
    double
    position_tolerance(const Cell &cell)
    {
      return 1e-8 + 4 * internal::relative_rounding(cell);
    }



    template <int dim>
    std::optional<Point<dim>>
    unit_point_in(const Mapping<dim>                               &mapping,
                  const typename Triangulation<dim>::cell_iterator &cell,
                  const Point<dim>                                 &point)
    {
      // MappingQ loses the digits that all vertices share, so the cell is moved
      // to the origin.
      std::vector<Point<dim>> vertices;
      for (const unsigned int v : cell->vertex_indices())
        vertices.emplace_back(cell->vertex(v) - cell->vertex(0));
      CellData<dim> only_cell;
      std::iota(only_cell.vertices.begin(), only_cell.vertices.end(), 0);
      Triangulation<dim> moved;
      moved.create_triangulation(vertices, {only_cell}, {});
      try
        {
          const Point<dim> unit = mapping.transform_real_to_unit_cell(
            moved.begin(), Point<dim>(point - cell->vertex(0)));
          if (GeometryInfo<dim>::is_inside_unit_cell(unit,
                                                     position_tolerance(cell)))
            return GeometryInfo<dim>::project_to_unit_cell(unit);
        }
      catch (const typename Mapping<dim>::ExcTransformationFailed &)
        {}
      return {};
    }



    /**
     * Also gives the distance from the cell, in unit coordinates.
     */
    template <int dim>
    std::optional<std::pair<Point<dim>, double>>
    unit_point_near(const Mapping<dim>                               &mapping,
                    const typename Triangulation<dim>::cell_iterator &cell,
                    const CellGeometry<dim>                          &shape,
                    const Point<dim>                                 &point)
    {
      const auto unit = shape.find_unit_point(point);
      if (!unit)
        return {};
      const double distance = GeometryInfo<dim>::distance_to_unit_cell(*unit) -
                              position_tolerance(cell);
      if (distance > 0.1 * shape.bend_size())
        return {};
      return std::pair(internal::is_criss_cross(mapping) ?
                         mapping.transform_real_to_unit_cell(cell, point) :
                         *unit,
                       std::max(0., distance));
    }



    /**
     * A cell in or near which a point lies.
     */
    template <int dim>
    struct Host
    {
      std::size_t                                    point;
      typename DoFHandler<dim>::active_cell_iterator cell;
      Point<dim>                                     unit_point;
      double                                         distance;
    };

    template <int dim>
    std::vector<Host<dim>>
    find_hosts(const Mapping<dim>            &mapping,
               const DoFHandler<dim>         &dof_handler,
               const std::vector<Point<dim>> &points)
    {
      const internal::GeometryReader<dim> geometry(mapping);
      const auto                          tree = pack_rtree_of_indices(points);
      std::vector<Host<dim>>              hosts;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const bool is_plain =
              geometry.follows_manifolds() && !geometry.may_curve(cell);
            BoundingBox<dim> box =
              is_plain ? cell->bounding_box() : mapping.get_bounding_box(cell);
            box.extend((is_plain ? position_tolerance(cell) : 0.3) *
                       cell->diameter());
            std::vector<std::size_t> candidates;
            tree.query(boost::geometry::index::intersects(box),
                       std::back_inserter(candidates));

            for (const std::size_t k : candidates)
              if (const auto unit =
                    is_plain ? unit_point_in<dim>(mapping, cell, points[k]) :
                               std::nullopt)
                hosts.push_back({k, cell, *unit, 0.});
              else if (const auto near =
                         is_plain ? std::nullopt :
                                    unit_point_near(
                                      mapping, cell, geometry(cell), points[k]))
                hosts.push_back({k, cell, near->first, near->second});
          }
      return hosts;
    }



    template <int dim>
    const Mapping<dim> &
    default_mapping_of(const DoFHandler<dim> &dof_handler)
    {
      internal::require_one_element(dof_handler);
      return default_mapping(dof_handler.get_fe());
    }
  } // namespace



  template <int dim>
  PointValues<dim>::PointValues(const DoFHandler<dim>         &dof_handler,
                                const std::vector<Point<dim>> &points,
                                const std::string             &name)
    : PointValues(default_mapping_of(dof_handler), dof_handler, points, name)
  {}



  template <int dim>
  PointValues<dim>::PointValues(const Mapping<dim>            &mapping,
                                const DoFHandler<dim>         &dof_handler,
                                const std::vector<Point<dim>> &points,
                                const std::string             &name)
    : dof_handler(&dof_handler)
    , n_cells(points.size())
  {
    internal::require_one_element(dof_handler);
    stamp = std::make_shared<internal::Stamp>(dof_handler);
    stamp->watch_vertices(dof_handler.get_triangulation());
    shares.resize(dof_handler.get_fe().n_components());
    if (points.empty())
      return;
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    const MPI_Comm communicator  = internal::communicator_of(dof_handler);

    std::vector<Host<dim>> hosts;
    internal::throw_on_all_ranks(communicator, [&]() {
      hosts = find_hosts(mapping, dof_handler, points);
    });

    // A cell that is only near a point counts where no cell holds it.
    std::vector<int> is_held(points.size());
    for (const Host<dim> &host : hosts)
      is_held[host.point] |= int(host.distance == 0);
    Utilities::MPI::max(is_held, communicator, is_held);

    internal::throw_on_all_ranks(communicator, [&]() {
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      for (const auto &[k, cell, unit_point, distance] : hosts)
        if (distance == 0 || !is_held[k])
          {
            FEValues<dim> values(mapping,
                                 fe,
                                 Quadrature<dim>(unit_point),
                                 update_values | update_gradients);
            values.reinit(cell);
            cell->get_dof_indices(dofs);
            for (const unsigned int i : values.dof_indices())
              for (unsigned int c = 0; c < shares.size(); ++c)
                if (fe.get_nonzero_components(i)[c])
                  shares[c].push_back({k,
                                       dofs[i],
                                       values.shape_value_component(i, 0, c),
                                       values.shape_grad_component(i, 0, c)});
            visits.push_back({k, points[k], cell, {}});
            for (const std::vector<Share> &of_component : shares)
              visits.back().ends.push_back(of_component.size());
            ++n_cells[k];
          }
    });

    Utilities::MPI::sum(n_cells, communicator, n_cells);
    for (std::size_t k = 0; k < n_cells.size(); ++k)
      AssertThrow(
        n_cells[k] > 0,
        ExcMessage(
          name + ": the point " + internal::describe(points[k]) +
          " is outside the mesh. Move it inside; with straight cells, a curved "
          "boundary is a polygon."));
    for (std::vector<Share> &of_component : shares)
      for (Share &share : of_component)
        share.weight /= n_cells[share.point];
  }



  template <int dim>
  const std::vector<typename PointValues<dim>::Share> &
  PointValues<dim>::shares_of(const unsigned int component) const
  {
    stamp->require_current("PointValues", "Build a new one.");
    AssertThrow(component < shares.size(),
                ExcMessage("The element has " + std::to_string(shares.size()) +
                           " component(s), counted from zero."));
    return shares[component];
  }



  template <int dim>
  std::vector<double>
  PointValues<dim>::evaluate(const internal::VectorReader &solution,
                             const unsigned int            component) const
  {
    std::vector<double> values(n_cells.size());
    for (const Share &share : shares_of(component))
      {
        double entry = 0;
        solution({share.dof}, &entry);
        values[share.point] += share.weight * entry;
      }
    Utilities::MPI::sum(values, communicator_of(*dof_handler), values);
    return values;
  }



  template <int dim>
  std::vector<Vector<double>>
  PointValues<dim>::process(const internal::VectorReader &solution,
                            const DataPostprocessor<dim> &postprocessor) const
  {
    AssertThrow(!(postprocessor.get_needed_update_flags() &
                  (update_hessians | update_normal_vectors)),
                ExcMessage("PointValues gives a postprocessor no Hessians or "
                           "normals. Use FEValues for those."));
    stamp->require_current("PointValues", "Build a new one.");
    const std::size_t n            = postprocessor.get_names().size();
    const MPI_Comm    communicator = communicator_of(*dof_handler);

    std::vector<double> sums(n * n_cells.size());
    throw_on_all_ranks(communicator, [&]() {
      std::vector<std::size_t> next(shares.size());
      for (const Visit &visit : visits)
        {
          Vector<double>              values(shares.size());
          std::vector<Tensor<1, dim>> gradients(shares.size());
          for (unsigned int c = 0; c < shares.size(); ++c)
            for (; next[c] < visit.ends[c]; ++next[c])
              {
                const Share &share = shares[c][next[c]];
                double       entry = 0;
                solution({share.dof}, &entry);
                values[c] += entry * share.weight * n_cells[visit.point];
                gradients[c] += entry * share.gradient;
              }

          const auto at_visit = [&](auto input, const auto &u, const auto &du) {
            input.evaluation_points  = {visit.place};
            input.solution_values    = {u};
            input.solution_gradients = {du};
            input.template set_cell<dim>(visit.cell);
            return input;
          };
          std::vector<Vector<double>> output(1, Vector<double>(n));
          if (shares.size() == 1)
            postprocessor.evaluate_scalar_field(
              at_visit(DataPostprocessorInputs::Scalar<dim>(),
                       values[0],
                       gradients[0]),
              output);
          else
            postprocessor.evaluate_vector_field(
              at_visit(DataPostprocessorInputs::Vector<dim>(),
                       values,
                       gradients),
              output);
          for (std::size_t k = 0; k < n; ++k)
            sums[n * visit.point + k] += output[0][k] / n_cells[visit.point];
        }
    });
    Utilities::MPI::sum(sums, communicator, sums);

    std::vector<Vector<double>> results;
    results.reserve(n_cells.size());
    for (std::size_t k = 0; k < n_cells.size(); ++k)
      results.emplace_back(sums.begin() + n * k, sums.begin() + n * (k + 1));
    return results;
  }



  template class PointValues<2>;
  template class PointValues<3>;
} // namespace ncfe
