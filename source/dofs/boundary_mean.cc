#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_mean.h>
#include <ncfe/fe/components.h>

#include "constraint_writer.h"

namespace ncfe
{
  template <int dim>
  void
  make_zero_boundary_mean_constraint(
    const Mapping<dim>                 &mapping,
    const DoFHandler<dim>              &dof_handler,
    AffineConstraints<double>          &constraints,
    const unsigned int                  component,
    const std::set<types::boundary_id> &boundary_ids)
  {
    internal::require_dofs(dof_handler);
    AssertThrow(internal::n_ranks(internal::communicator_of(dof_handler)) == 1,
                ExcMessage("One constraint cannot span the boundary of a "
                           "distributed mesh. Solve the singular system, with "
                           "FloatingParts, and subtract the mean afterwards."));
    const auto &collection = dof_handler.get_fe_collection();
    AssertThrow(component < collection.n_components(),
                ExcMessage("The element has no component " +
                           std::to_string(component) + "."));

    const hp::MappingCollection<dim> mappings(mapping);
    const hp::QCollection<dim - 1>   rule(
      QGauss<dim - 1>(collection.max_degree() + 2));
    hp::FEFaceValues<dim> on_face(mappings,
                                  collection,
                                  rule,
                                  update_values | update_JxW_values);

    std::map<types::global_dof_index, double> integrals;
    std::vector<types::global_dof_index>      dofs;
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) &&
            (boundary_ids.empty() ?
               !cell->has_periodic_neighbor(f) :
               boundary_ids.count(cell->face(f)->boundary_id()) > 0))
          {
            on_face.reinit(cell, f);
            const auto &values = on_face.get_present_fe_values();
            dofs.resize(values.dofs_per_cell);
            cell->get_dof_indices(dofs);
            for (const unsigned int i : values.dof_indices())
              for (const unsigned int q : values.quadrature_point_indices())
                integrals[dofs[i]] +=
                  values.shape_value_component(i, q, component) * values.JxW(q);
          }

    const auto n_before = constraints.n_constraints();
    internal::ConstraintWriter(constraints)
      .equate({integrals.begin(), integrals.end()}, {});
    AssertThrow(constraints.n_constraints() > n_before,
                ExcMessage("No free DoF changes the mean on this boundary. "
                           "Check the boundary ids, and leave out this "
                           "constraint if others fix the constant."));
  }

  template void
  make_zero_boundary_mean_constraint(const Mapping<2> &,
                                     const DoFHandler<2> &,
                                     AffineConstraints<double> &,
                                     const unsigned int,
                                     const std::set<types::boundary_id> &);
  template void
  make_zero_boundary_mean_constraint(const Mapping<3> &,
                                     const DoFHandler<3> &,
                                     AffineConstraints<double> &,
                                     const unsigned int,
                                     const std::set<types::boundary_id> &);
} // namespace ncfe
