#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/solvers/floating_parts.h>

#include "matrix_rows.h"

namespace ncfe
{
  using internal::TrilinosVector;

  template <int dim>
  std::vector<FloatingPart<dim>>
  FloatingPart<dim>::find(const DoFHandler<dim>                   &dof_handler,
                          const AffineConstraints<double>         &constraints,
                          const NullVectors                       &null_vectors,
                          const std::function<bool(const Cell &)> &anchors,
                          const unsigned int                       component,
                          const typename MeshParts<dim>::Separates &separates)
  {
    return find(default_mapping(dof_handler.get_fe()),
                dof_handler,
                constraints,
                null_vectors,
                anchors,
                component,
                separates);
  }



  template <int dim>
  std::vector<FloatingPart<dim>>
  FloatingPart<dim>::find(const Mapping<dim>                      &mapping,
                          const DoFHandler<dim>                   &dof_handler,
                          const AffineConstraints<double>         &constraints,
                          const NullVectors                       &null_vectors,
                          const std::function<bool(const Cell &)> &anchors,
                          const unsigned int                       component,
                          const typename MeshParts<dim>::Separates &separates)
  {
    const MeshParts<dim> all_parts(dof_handler.get_triangulation(), separates);
    const unsigned int   n_parts = all_parts.size();

    std::vector<int>               is_anchored(n_parts);
    std::vector<std::vector<Cell>> cells(n_parts);
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const unsigned int part = all_parts.number_of(cell);
            is_anchored[part]       = is_anchored[part] || anchors(cell);
            if (!is_anchored[part])
              cells[part].push_back(cell);
          }
    });
    Utilities::MPI::max(is_anchored,
                        internal::communicator_of(dof_handler),
                        is_anchored);

    if (std::count(is_anchored.begin(), is_anchored.end(), 0) == 0)
      return {};

    TrilinosVector one(dof_handler.locally_owned_dofs(),
                       internal::communicator_of(dof_handler));
    ncfe::interpolate(mapping,
                      dof_handler,
                      ComponentSelectFunction<dim>(
                        component, dof_handler.get_fe().n_components()),
                      one);
    null_vectors.remove_from(one);

    std::vector<FloatingPart> parts;
    for (unsigned int part = 0; part < n_parts; ++part)
      if (!is_anchored[part])
        parts.push_back({mapping,
                         dof_handler,
                         constraints,
                         one,
                         component,
                         std::move(cells[part])});
    return parts;
  }



  template <int dim>
  FloatingPart<dim>::FloatingPart(const Mapping<dim>              &mapping,
                                  const DoFHandler<dim>           &dof_handler,
                                  const AffineConstraints<double> &constraints,
                                  const TrilinosVector            &one,
                                  const unsigned int               component,
                                  std::vector<Cell>                cells)
    : mapping(&mapping)
    , communicator(internal::communicator_of(dof_handler))
    , owned_cells(std::move(cells))
    , component(component)
    , constant(dof_handler.locally_owned_dofs(), communicator)
    , weights(constant)
    , first_dof(dof_handler.n_dofs())
  {
    std::vector<types::global_dof_index> dofs(
      dof_handler.get_fe().n_dofs_per_cell());
    for (const Cell &cell : owned_cells)
      {
        cell->get_dof_indices(dofs);
        for (const auto dof : dofs)
          if (one.in_local_range(dof) && std::abs(one[dof]) > 1e-8 &&
              !constraints.is_constrained(dof))
            {
              constant[dof] = one[dof];
              first_dof     = std::min(first_dof, dof);
            }
      }
    constant.compress(VectorOperation::insert);
    // Open MPI 4 would take an invalid_dof_index of 64 bits for the least.
    first_dof = Utilities::MPI::min(first_dof, communicator);
    set_weight([](const Point<dim> &) { return 1.; }, constraints);
  }



  template <int dim>
  void
  FloatingPart<dim>::set_weight(
    const std::function<double(const Point<dim> &)> &function,
    const AffineConstraints<double>                 &constraints)
  {
    weight  = function;
    weights = 0;
    if (!owned_cells.empty())
      {
        const FiniteElement<dim> &fe = owned_cells[0]->get_fe();
        FEValues<dim>             values(*mapping,
                             fe,
                             default_quadrature(fe, 2 * fe.degree),
                             update_values | update_quadrature_points |
                               update_JxW_values);

        std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
        Vector<double>                       integrals(dofs.size());
        for (const Cell &cell : owned_cells)
          {
            values.reinit(cell);
            cell->get_dof_indices(dofs);
            integrals = 0;
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const double dx =
                  weight(values.quadrature_point(q)) * values.JxW(q);
                for (const unsigned int i : values.dof_indices())
                  integrals[i] +=
                    values.shape_value_component(i, q, component) * dx;
              }
            constraints.distribute_local_to_global(integrals, dofs, weights);
          }
      }
    weights.compress(VectorOperation::add);
  }



  template <int dim>
  double
  FloatingPart<dim>::gross_source(const TrilinosVector &rhs) const
  {
    TrilinosVector on_part(rhs);
    on_part.scale(constant);
    return on_part.l1_norm();
  }



  template <int dim>
  void
  FloatingPart<dim>::remove_net_source(TrilinosVector &rhs) const
  {
    rhs.add(-net_source(rhs) / (constant * weights), weights);
  }



  template <int dim>
  void
  FloatingPart<dim>::pin(TrilinosWrappers::SparseMatrix &matrix,
                         const double                    entry) const
  {
    // Summing all equations shows that this sets the one DoF to zero, and so
    // leaves every equation true.
    if (constant.in_local_range(first_dof))
      matrix.add(first_dof, first_dof, entry);
    matrix.compress(VectorOperation::add);
  }



  template <int dim>
  void
  FloatingPart<dim>::match_mean(
    const std::function<double(const Point<dim> &)> &function,
    TrilinosVector                                  &solution) const
  {
    double integral = 0;
    internal::throw_on_all_ranks(communicator, [&]() {
      if (owned_cells.empty())
        return;
      const FiniteElement<dim> &fe = owned_cells[0]->get_fe();
      const FE_Nothing<dim>     no_element;
      FEValues<dim>             values(*mapping,
                           no_element,
                           default_quadrature(fe, std::max(10u, 2 * fe.degree)),
                           update_quadrature_points | update_JxW_values);
      for (const Cell &cell : owned_cells)
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          for (const unsigned int q : values.quadrature_point_indices())
            integral += function(values.quadrature_point(q)) *
                        weight(values.quadrature_point(q)) * values.JxW(q);
        }
    });
    integral = Utilities::MPI::sum(integral, communicator);
    solution.add((integral - weights * solution) / (constant * weights),
                 constant);
  }

  template class FloatingPart<2>;
  template class FloatingPart<3>;
} // namespace ncfe
