#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>

#include "../grid/known_boundary.h"

namespace ncfe
{
  namespace
  {
    using BoundaryValues = std::map<types::global_dof_index, double>;

    /**
     * The measure of the face's projection along its mean normal. With it, only
     * the face's own shape functions have an integral, also if it is not
     * planar.
     */
    template <int dim>
    std::vector<double>
    projected_weights(const FEFaceValues<dim> &shapes)
    {
      Tensor<1, dim> area;
      for (const unsigned int q : shapes.quadrature_point_indices())
        area += shapes.JxW(q) * shapes.normal_vector(q);
      std::vector<double> weights = shapes.get_JxW_values();
      for (const unsigned int q : shapes.quadrature_point_indices())
        weights[q] *= shapes.normal_vector(q) * area / area.norm();
      return weights;
    }



    /**
     * Makes the least change to a leaf's DoFs inside the face that gives it
     * this integral.
     */
    template <int dim>
    void
    match_integral(const FEFaceValues<dim>                    &shapes,
                   const std::vector<double>                  &weights,
                   const internal::Leaf<dim>                  &leaf,
                   const std::vector<types::global_dof_index> &dofs,
                   double                                      integral,
                   BoundaryValues                             &values)
    {
      const FiniteElement<dim> &fe = *leaf.element;
      const unsigned int        first_inside =
        fe.n_dofs_per_face() - fe.template n_dofs_per_object<dim - 1>();

      std::vector<std::pair<double *, double>> inside;
      double                                   squares = 0;
      for (unsigned int k = 0; k < fe.n_dofs_per_face(); ++k)
        {
          const unsigned int i =
            leaf.cell_dofs[fe.face_to_cell_index(k, shapes.get_face_number())];
          double weight = 0;
          for (const unsigned int q : shapes.quadrature_point_indices())
            weight += shapes.shape_value(i, q) * weights[q];
          integral -= weight * values.at(dofs[i]);
          if (k >= first_inside)
            {
              inside.emplace_back(&values.at(dofs[i]), weight);
              squares += weight * weight;
            }
        }
      for (const auto &[value, weight] : inside)
        *value += integral * weight / squares;
    }



    template <int dim>
    void
    restore_fluxes(const Mapping<dim>                 &mapping,
                   const internal::KnownBoundary<dim> &boundary,
                   const DoFHandler<dim>              &dof_handler,
                   const BoundaryFunctions<dim>       &functions,
                   const ComponentMask                &mask,
                   BoundaryValues                     &values)
    {
      const FiniteElement<dim>        &fe = dof_handler.get_fe();
      std::vector<internal::Leaf<dim>> leaves;
      for (const auto &leaf : internal::leaves_of(fe))
        if (mask[leaf.first_component] && leaf.element->n_components() == 1 &&
            leaf.element->n_dofs_per_vertex() > 0 &&
            !internal::is_for_plates(*leaf.element))
          leaves.push_back(leaf);
      if (leaves.empty())
        return;

      FEFaceValues<dim>                    shapes(mapping,
                               fe,
                               Quadrature<dim - 1>(
                                 internal::data_rule(fe.degree)),
                               update_values | update_quadrature_points |
                                 update_JxW_values | update_normal_vectors);
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      Vector<double> integrals(fe.n_components()), datum(fe.n_components());
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (boundary.has(cell, f) &&
              functions.count(boundary_id_of(cell->face(f))))
            {
              shapes.reinit(cell, f);
              cell->get_dof_indices(dofs);
              const std::vector<double> weights = projected_weights(shapes);
              integrals                         = 0;
              for (const unsigned int q : shapes.quadrature_point_indices())
                {
                  functions.at(boundary_id_of(cell->face(f)))
                    ->vector_value(shapes.quadrature_point(q), datum);
                  integrals.add(weights[q], datum);
                }
              for (const auto &leaf : leaves)
                match_integral(shapes,
                               weights,
                               leaf,
                               dofs,
                               integrals[leaf.first_component],
                               values);
            }
    }
  } // namespace



  template <int dim>
  void
  interpolate_boundary_values_keeping_flux(
    const Mapping<dim>           &mapping,
    const DoFHandler<dim>        &dof_handler,
    const BoundaryFunctions<dim> &functions,
    AffineConstraints<double>    &constraints,
    const ComponentMask          &mask)
  {
    internal::require_dofs(dof_handler, mask);
    AssertThrow(dof_handler.get_fe_collection().size() == 1,
                ExcMessage("Fluxes are kept for one element on all cells only. "
                           "Call interpolate_boundary_values()."));

    BoundaryValues values;
    for (const auto &[id, function] : functions)
      {
        BoundaryValues of_id;
        ncfe::interpolate_boundary_values(
          mapping, dof_handler, id, *function, of_id, mask);
        for (const auto &[dof, value] : of_id)
          if (double &known = values.emplace(dof, value).first->second;
              std::abs(value) < std::abs(known))
            known = value;
      }
    const internal::KnownBoundary<dim> boundary(
      dof_handler.get_triangulation());
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      restore_fluxes(mapping, boundary, dof_handler, functions, mask, values);
    });
    constrain_free_dofs(values, constraints);
  }



  template void
  interpolate_boundary_values_keeping_flux(const Mapping<2> &,
                                           const DoFHandler<2> &,
                                           const BoundaryFunctions<2> &,
                                           AffineConstraints<double> &,
                                           const ComponentMask &);
  template void
  interpolate_boundary_values_keeping_flux(const Mapping<3> &,
                                           const DoFHandler<3> &,
                                           const BoundaryFunctions<3> &,
                                           AffineConstraints<double> &,
                                           const ComponentMask &);
} // namespace ncfe
