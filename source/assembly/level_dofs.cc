#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>

#include "level_dofs.h"

namespace ncfe::internal
{
  void
  LevelDoFs::Builder::add(
    const Combination<types::global_dof_index> &combination)
  {
    if (combination.size() == 1 && combination[0].second == 1)
      return add(combination[0].first);
    indices.push_back(numbers::invalid_dof_index);
    combinations.push_back(combination);
  }



  IndexSet
  LevelDoFs::ghosts_of(const Builder &builder, const IndexSet &owned)
  {
    std::set<types::global_dof_index> found;
    const auto note = [&](const types::global_dof_index index) {
      if (index != numbers::invalid_dof_index && !owned.is_element(index))
        found.insert(index);
    };
    if (owned.n_elements() < owned.size())
      {
        std::for_each(builder.indices.begin(), builder.indices.end(), note);
        for (const auto &combination : builder.combinations)
          for (const auto &term : combination)
            note(term.first);
      }

    IndexSet ghosts(owned.size());
    ghosts.add_indices(found.begin(), found.end());
    return ghosts;
  }



  LevelDoFs::LevelDoFs(const Builder     &builder,
                       const unsigned int dofs_per_cell,
                       const IndexSet    &owned,
                       const MPI_Comm    &communicator)
    : dofs_per_cell(dofs_per_cell)
    , numbering(owned, ghosts_of(builder, owned), communicator)
    , n_entries(numbering.size())
  {
    slots.reserve(builder.indices.size());
    for (const types::global_dof_index index : builder.indices)
      if (index != numbers::invalid_dof_index)
        slots.push_back(numbering(index));
      else
        {
          const auto &global = builder.combinations[combinations.size()];
          slots.push_back(n_entries + combinations.size());
          combinations.emplace_back();
          for (const auto &[unknown, weight] : global)
            combinations.back().emplace_back(numbering(unknown), weight);
        }
  }



  template <int dim>
  LevelMesh<dim>
  finest_level(const DoFHandler<dim>           &dof_handler,
               const AffineConstraints<double> &constraints)
  {
    require_dofs(dof_handler);
    AssertThrow(
      dof_handler.get_fe().n_dofs_per_cell() <= largest_level_element,
      ExcMessage(dof_handler.get_fe().get_name() +
                 " has more than 32 DoFs per cell. Assemble a sparse matrix."));
    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      AssertThrow(constraints.n_constraints() == 0 || constraints.is_closed(),
                  ExcMessage("Call close() on the constraints first."));
    });

    LevelMesh<dim> level;
    level.cells.reserve(dof_handler.get_triangulation().n_active_cells());
    LevelDoFs::Builder                   builder;
    std::vector<types::global_dof_index> dofs(
      dof_handler.get_fe().n_dofs_per_cell());
    const auto visit =
      [&](const auto                                    &self,
          const typename DoFHandler<dim>::cell_iterator &cell) -> void {
      if (cell->has_children())
        for (unsigned int c = 0; c < cell->n_children(); ++c)
          self(self, cell->child(c));
      else if (cell->is_locally_owned())
        {
          level.cells.emplace_back(cell);
          cell->get_dof_indices(dofs);
          for (const types::global_dof_index dof : dofs)
            constraints.is_constrained(dof) ?
              builder.add(*constraints.get_constraint_entries(dof)) :
              builder.add(dof);
        }
    };
    for (const auto &cell : dof_handler.cell_iterators_on_level(0))
      visit(visit, cell);

    level.dofs = std::make_unique<LevelDoFs>(builder,
                                             dofs.size(),
                                             dof_handler.locally_owned_dofs(),
                                             communicator_of(dof_handler));
    return level;
  }



  template LevelMesh<2>
  finest_level(const DoFHandler<2> &, const AffineConstraints<double> &);
  template LevelMesh<3>
  finest_level(const DoFHandler<3> &, const AffineConstraints<double> &);
} // namespace ncfe::internal
