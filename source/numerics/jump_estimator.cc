#include <deal.II/base/quadrature_lib.h>

#include <ncfe/numerics/jump_estimator.h>

#include <deque>
#include <numeric>

#include "../assembly/face_values.h"

namespace ncfe
{
  template <int dim>
  class JumpErrorEstimator<dim>::Worker
  {
  public:
    Worker(const Mapping<dim>           &mapping,
           const DoFHandler<dim>        &dof_handler,
           const internal::VectorReader &solution,
           const Choices                &choices)
      : dof_handler(dof_handler)
      , solution(solution)
      , choices(choices)
      , cells(dof_handler.get_triangulation(),
              internal::CellLayout<dim>::Content::with_ghost_cells)
      , faces(Faces::interior(cells, true))
    {
      const auto &collection = dof_handler.get_fe_collection();
      for (unsigned int index = 0; index < collection.size(); ++index)
        {
          on_face.emplace_back(mapping,
                               collection[index],
                               QGauss<dim - 1>(collection.max_degree() + 1),
                               update_values | update_gradients |
                                 update_quadrature_points | update_jacobians,
                               cells,
                               faces);
          auto &selected = leaves.emplace_back();
          for (const auto &leaf : internal::leaves_of(collection[index]))
            if (internal::is_nonconforming(*leaf.element) &&
                choices.mask[leaf.first_component])
              selected.emplace(leaf.first_component, leaf);
        }
    }

    void
    add_terms(std::vector<double> &squares)
    {
      for (const auto &face : faces.faces)
        {
          if (!is_wanted(face.cells[0]) && !is_wanted(face.cells[1]))
            continue;
          const std::array<Side, 2> sides = {
            {side_of(face, 0), side_of(face, 1)}};
          const double integral = jumps(sides[0], sides[1]);
          for (unsigned int s = 0; s < 2; ++s)
            if (is_wanted(face.cells[s]))
              squares[sides[s].cell->active_cell_index()] +=
                integral *
                factor(sides, s, faces.groups[face.group].face_no[0]);
        }
    }

  private:
    using Faces = internal::FaceLayout<dim>;

    struct Side
    {
      typename DoFHandler<dim>::active_cell_iterator cell;
      const FEValues<dim>                           &shapes;
      std::vector<double>                            coefficients;
    };

    bool
    is_wanted(const unsigned int c) const
    {
      return c < cells.size() &&
             (choices.subdomain == numbers::invalid_subdomain_id ||
              choices.subdomain == cells[c]->subdomain_id()) &&
             (choices.material == numbers::invalid_material_id ||
              choices.material == cells[c]->material_id());
    }

    Side
    side_of(const typename Faces::Face &face, const unsigned int s)
    {
      const auto plain = cells[face.cells[s]];
      const typename DoFHandler<dim>::active_cell_iterator cell(cells.tria,
                                                                plain->level(),
                                                                plain->index(),
                                                                &dof_handler);
      dofs.resize(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      Side side{cell,
                on_face[cell->active_fe_index()].reinit(face, s),
                std::vector<double>(dofs.size())};
      solution(dofs, side.coefficients.data());
      return side;
    }

    double
    factor(const std::array<Side, 2> &sides,
           const unsigned int         s,
           const unsigned int         first_face_no) const
    {
      if (choices.strategy == face_diameter_over_twice_max_degree)
        return sides[0].cell->face(first_face_no)->diameter() /
               (2 * std::max(sides[0].cell->get_fe().degree,
                             sides[1].cell->get_fe().degree));
      return sides[s].cell->diameter() /
             (choices.strategy == cell_diameter ? 1 : 24);
    }

    double
    jumps(const Side &a, const Side &b) const
    {
      const auto  &geometry = on_face[a.cell->active_fe_index()];
      const double size =
        std::pow(std::accumulate(geometry.JxW.begin(), geometry.JxW.end(), 0.),
                 1. / (dim - 1));

      double      sum  = 0;
      const auto &of_b = leaves[b.cell->active_fe_index()];
      for (const auto &[component, leaf] : leaves[a.cell->active_fe_index()])
        {
          const auto other = of_b.find(component);
          if (other == of_b.end())
            continue;
          const double h =
            size / std::max(1u, internal::complete_degree_of(*leaf.element));
          for (unsigned int q = 0; q < geometry.JxW.size(); ++q)
            {
              double         value = 0;
              Tensor<1, dim> slope;
              const auto     add = [&](const Side                &side,
                                   const internal::Leaf<dim> &of_side,
                                   const double               sign) {
                for (const unsigned int i : of_side.cell_dofs)
                  {
                    const double weight = sign * side.coefficients[i];
                    value += weight * side.shapes.shape_value(i, q);
                    slope += weight * side.shapes.shape_grad(i, q);
                  }
              };
              add(a, leaf, 1);
              add(b, other->second, -1);
              slope -= (slope * geometry.normals[q]) * geometry.normals[q];

              const double scale =
                coefficient_at(a.shapes.quadrature_point(q), component);
              sum += geometry.JxW[q] * scale * scale *
                     (slope.norm_square() + value * value / (h * h));
            }
        }
      return sum;
    }

    double
    coefficient_at(const Point<dim> &point, const unsigned int component) const
    {
      const Function<dim> *const function = choices.coefficient;
      if (!function)
        return 1;
      if (function->n_components == 1)
        return function->value(point);
      Vector<double> values(function->n_components);
      function->vector_value(point, values);
      return values[component];
    }

    const DoFHandler<dim>          &dof_handler;
    const internal::VectorReader   &solution;
    const Choices                  &choices;
    const internal::CellLayout<dim> cells;
    const Faces                     faces;

    /// Indexed by the element in the collection; the leaves then by component.
    std::deque<internal::FaceValues<dim>>                    on_face;
    std::vector<std::map<unsigned int, internal::Leaf<dim>>> leaves;

    std::vector<types::global_dof_index> dofs;
  };



  template <int dim>
  std::vector<double>
  JumpErrorEstimator<dim>::nonconformity(const Mapping<dim>    &mapping,
                                         const DoFHandler<dim> &dof_handler,
                                         const internal::VectorReader &solution,
                                         const Choices                &choices)
  {
    internal::require_dofs(dof_handler, choices.mask);
    const auto &collection = dof_handler.get_fe_collection();
    if (choices.coefficient && choices.coefficient->n_components > 1)
      internal::require_components(*choices.coefficient,
                                   collection.n_components());

    std::vector<double> squares(
      dof_handler.get_triangulation().n_active_cells());
    if (internal::nonconforming_components(collection).n_selected_components() >
        0)
      internal::throw_on_all_ranks(
        internal::communicator_of(dof_handler), [&]() {
          Worker(mapping, dof_handler, solution, choices).add_terms(squares);
        });
    return squares;
  }

  template class JumpErrorEstimator<2>;
  template class JumpErrorEstimator<3>;
} // namespace ncfe
