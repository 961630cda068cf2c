#include <deal.II/fe/fe_values.h>

#include <ncfe/base/messages.h>
#include <ncfe/fe/integration.h>

#include <boost/algorithm/string.hpp>

#include "formula.h"
#include "point_value.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim>
    std::optional<Point<dim>>
    unit_point_in(const Mapping<dim>                               &mapping,
                  const typename Triangulation<dim>::cell_iterator &cell,
                  const Point<dim>                                 &point)
    {
      constexpr double tolerance = 1e-8;
      if (cell->bounding_box().point_inside(point, tolerance))
        try
          {
            const Point<dim> unit =
              mapping.transform_real_to_unit_cell(cell, point);
            if (GeometryInfo<dim>::is_inside_unit_cell(unit, tolerance))
              return GeometryInfo<dim>::project_to_unit_cell(unit);
          }
        catch (const typename Mapping<dim>::ExcTransformationFailed &)
          {}
      return {};
    }
  } // namespace



  template <int dim>
  std::vector<std::pair<Point<dim>, double>>
  read_points(const Parameters  &parameters,
              const std::string &path,
              const bool         with_values)
  {
    std::vector<std::pair<Point<dim>, double>> points;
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

        auto &[point, value] = points.emplace_back();
        for (unsigned int k = 0; k <= dim; ++k)
          {
            const Formula<dim> number(words[k], parameters.describe(path));
            require(number.is_constant());
            (k < dim ? point[k] : value) = number({});
          }
      }
    return points;
  }



  template <int dim>
  PointValue<dim>::PointValue(const DoFHandler<dim> &dof_handler,
                              const Point<dim>      &point,
                              const unsigned int     component,
                              const std::string     &name)
  {
    const FiniteElement<dim>            &fe      = dof_handler.get_fe();
    const Mapping<dim>                  &mapping = default_mapping(fe);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());

    unsigned int n_cells = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        if (const auto unit = unit_point_in<dim>(mapping, cell, point))
          {
            FEValues<dim> values(mapping,
                                 fe,
                                 Quadrature<dim>(*unit),
                                 update_values);
            values.reinit(cell);
            cell->get_dof_indices(dofs);
            for (const unsigned int i : values.dof_indices())
              weights.emplace_back(
                dofs[i], values.shape_value_component(i, 0, component));
            ++n_cells;
          }

    n_cells = Utilities::MPI::sum(n_cells, dof_handler.get_communicator());
    AssertThrow(n_cells > 0,
                ExcMessage(name + ": the point " + internal::describe(point) +
                           " is outside the mesh. Move it inside; a curved "
                           "boundary is a polygon here."));
    for (auto &weight : weights)
      weight.second /= n_cells;
  }



  template <int dim>
  double
  PointValue<dim>::of(const GlobalVector &solution) const
  {
    double sum = 0;
    for (const auto &[dof, weight] : weights)
      sum += weight * solution(dof);
    return Utilities::MPI::sum(sum, solution.get_mpi_communicator());
  }



  template <int dim>
  void
  PointValue<dim>::add_load(const double                     force,
                            const AffineConstraints<double> &constraints,
                            GlobalVector                    &rhs) const
  {
    for (const auto &[dof, weight] : weights)
      constraints.distribute_local_to_global(dof, force * weight, rhs);
    rhs.compress(VectorOperation::add);
  }



  template std::vector<std::pair<Point<2>, double>>
  read_points(const Parameters &, const std::string &, const bool);
  template class PointValue<2>;
} // namespace ncfe::apps
