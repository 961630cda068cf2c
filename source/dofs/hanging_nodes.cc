#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/hanging_nodes.h>

#include "face_coupling.h"
#include "stock_view.h"

namespace ncfe
{
  template <int dim>
  void
  make_hanging_node_constraints(const DoFHandler<dim>     &dof_handler,
                                AffineConstraints<double> &constraints)
  {
    make_hanging_node_constraints(internal::linear_mapping<dim>(),
                                  dof_handler,
                                  constraints);
  }



  template <int dim>
  void
  make_hanging_node_constraints(const Mapping<dim>        &mapping,
                                const DoFHandler<dim>     &dof_handler,
                                AffineConstraints<double> &constraints)
  {
    internal::require_dofs(dof_handler);
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      if (!internal::needs_face_coupling(dof_handler.get_fe_collection()))
        return;
      internal::FaceCoupling<dim> coupling(dof_handler,
                                           ComponentMask(),
                                           constraints);
      coupling.follows_manifolds =
        internal::GeometryReader<dim>(mapping).degree() > 1;

      const bool is_hp = dof_handler.has_hp_capabilities();
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int f : GeometryInfo<dim>::face_indices())
            {
              const auto face = cell->face(f);
              if (face->has_children())
                coupling.couple({face, cell->active_fe_index()},
                                face,
                                coupling.active_parts(face));
              else if (is_hp && face->n_active_fe_indices() == 2)
                coupling.couple({face, face->nth_active_fe_index(0)},
                                face,
                                {{face, face->nth_active_fe_index(1)}});
            }
    });

    internal::constrain_with_stock_view<dim>(
      dof_handler, constraints, [](const auto &view, auto &found) {
        DoFTools::make_hanging_node_constraints(view, found);
      });
  }



  template <int dim>
  IndexSet
  extract_hanging_node_dofs(const DoFHandler<dim> &dof_handler)
  {
    internal::require_dofs(dof_handler);
    AffineConstraints<double> constraints;
    internal::reinit_constraints(constraints, dof_handler);
    make_hanging_node_constraints(dof_handler, constraints);

    std::set<types::global_dof_index> constrained;
    for (const auto &line : constraints.get_lines())
      constrained.insert(line.index);
    IndexSet result(dof_handler.n_dofs());
    result.add_indices(constrained.begin(), constrained.end());
    result.compress();
    return result;
  }

  template IndexSet
  extract_hanging_node_dofs(const DoFHandler<2> &);
  template IndexSet
  extract_hanging_node_dofs(const DoFHandler<3> &);
  template void
  make_hanging_node_constraints(const DoFHandler<2> &,
                                AffineConstraints<double> &);
  template void
  make_hanging_node_constraints(const DoFHandler<3> &,
                                AffineConstraints<double> &);
  template void
  make_hanging_node_constraints(const Mapping<2> &,
                                const DoFHandler<2> &,
                                AffineConstraints<double> &);
  template void
  make_hanging_node_constraints(const Mapping<3> &,
                                const DoFHandler<3> &,
                                AffineConstraints<double> &);
} // namespace ncfe
