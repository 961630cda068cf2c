#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/rtree.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/cell_geometry.h>

#include "formula.h"
#include "point_values.h"

namespace ncfe::apps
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
  } // namespace



  template <int dim>
  PointList<dim>::PointList(const Parameters  &parameters,
                            const std::string &path,
                            const bool         with_values)
    : name(parameters.describe(path))
  {
    for (const std::string &item :
         Utilities::split_string_list(parameters.get(path), ';'))
      {
        const auto require = [&](const bool is_valid) {
          parameters.require(is_valid,
                             path,
                             "cannot read '" + item + "'. Write " +
                               (dim == 2 ? "'x, y" : "'x, y, z") +
                               (with_values ? ": value'" : "'") +
                               " with numbers, and ';' between points.");
        };
        require(std::count(item.begin(), item.end(), ':') == with_values);
        const std::size_t colon = item.find(':');
        auto words = Utilities::split_string_list(item.substr(0, colon));
        require(words.size() == dim);
        words.push_back(with_values ? item.substr(colon + 1) : "0");

        Point<dim> &point = points.emplace_back();
        for (unsigned int k = 0; k <= dim; ++k)
          {
            const Formula<dim> number(words[k], name);
            require(number.is_constant());
            (k < dim ? point[k] : values.emplace_back()) = number({});
          }
      }
  }



  template <int dim>
  PointValues<dim>::PointValues(const DoFHandler<dim> &dof_handler,
                                const PointList<dim>  &list)
    : n_cells(list.points.size())
  {
    if (list.points.empty())
      return;
    const FiniteElement<dim> &fe      = dof_handler.get_fe();
    const Mapping<dim>       &mapping = default_mapping(fe);
    const auto                tree    = pack_rtree_of_indices(list.points);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          BoundingBox<dim> box = cell->bounding_box();
          box.extend(position_tolerance(cell) * cell->diameter());
          std::vector<std::size_t> candidates;
          tree.query(boost::geometry::index::intersects(box),
                     std::back_inserter(candidates));

          for (const std::size_t k : candidates)
            if (const auto unit =
                  unit_point_in<dim>(mapping, cell, list.points[k]))
              {
                FEValues<dim> values(mapping,
                                     fe,
                                     Quadrature<dim>(*unit),
                                     update_values);
                values.reinit(cell);
                cell->get_dof_indices(dofs);
                for (const unsigned int i : values.dof_indices())
                  terms.push_back({k,
                                   fe.system_to_component_index(i).first,
                                   dofs[i],
                                   values.shape_value(i, 0)});
                ++n_cells[k];
              }
        }

    Utilities::MPI::sum(n_cells,
                        internal::communicator_of(dof_handler),
                        n_cells);
    for (std::size_t k = 0; k < n_cells.size(); ++k)
      AssertThrow(n_cells[k] > 0,
                  ExcMessage(list.name + ": the point " +
                             internal::describe(list.points[k]) +
                             " is outside the mesh. Move it inside; a curved "
                             "boundary is a polygon here."));
  }



  template <int dim>
  std::vector<double>
  PointValues<dim>::of(const GlobalVector &solution,
                       const unsigned int  component) const
  {
    std::vector<double> values(n_cells.size());
    for (const Term &term : terms)
      if (term.component == component)
        values[term.point] +=
          term.shape_value * solution(term.dof) / n_cells[term.point];
    Utilities::MPI::sum(values, solution.get_mpi_communicator(), values);
    return values;
  }



  template <int dim>
  void
  PointValues<dim>::add_loads(const std::vector<double>       &forces,
                              const AffineConstraints<double> &constraints,
                              GlobalVector                    &rhs) const
  {
    for (const Term &term : terms)
      constraints.distribute_local_to_global(term.dof,
                                             forces[term.point] *
                                               term.shape_value /
                                               n_cells[term.point],
                                             rhs);
    rhs.compress(VectorOperation::add);
  }



  template struct PointList<2>;
  template struct PointList<3>;
  template class PointValues<2>;
  template class PointValues<3>;
} // namespace ncfe::apps
