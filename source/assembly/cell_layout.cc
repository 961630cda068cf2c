#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>

#include "cell_layout.h"

namespace ncfe::internal
{
  template <int dim>
  CellLayout<dim>::CellLayout(const Triangulation<dim> &tria,
                              const Content             content)
    : tria(&tria)
  {
    if (content == Content::nothing)
      return;
    cells.reserve(tria.n_active_cells());
    std::vector<Iterator> ghosts;
    for (const Iterator &root : tria.cell_iterators_on_level(0))
      add_descendants(root,
                      content == Content::with_ghost_cells ? &ghosts : nullptr);
    for (const Iterator &ghost : ghosts)
      push_back(ghost);
    n_owned -= ghosts.size();
  }



  template <int dim>
  void
  CellLayout<dim>::add_descendants(const Iterator              &cell,
                                   std::vector<Iterator> *const ghosts)
  {
    if (cell->has_children())
      for (unsigned int c = 0; c < cell->n_children(); ++c)
        add_descendants(cell->child(c), ghosts);
    else if (cell->is_locally_owned())
      push_back(cell);
    else if (ghosts && cell->is_ghost())
      ghosts->push_back(cell);
  }



  template <int dim>
  void
  CellLayout<dim>::push_back(const Iterator &cell)
  {
    Cell entry{cell->level(), cell->index(), {}};
    for (const unsigned int v : cell->vertex_indices())
      entry.vertices[v] = cell->vertex_index(v);
    cells.push_back(entry);
    ++n_owned;
  }



  template <int dim>
  std::shared_ptr<const CellDoFs>
  CellLayout<dim>::dofs_of(const DoFHandler<dim>           &dof_handler,
                           const AffineConstraints<double> &constraints) const
  {
    std::vector<types::global_dof_index> dofs(
      dof_handler.get_fe().n_dofs_per_cell());
    CellDoFs::Builder builder;
    builder.reserve(cells.size() * dofs.size());
    for (const Cell &cell : cells)
      {
        typename DoFHandler<dim>::active_cell_iterator(tria,
                                                       cell.level,
                                                       cell.index,
                                                       &dof_handler)
          ->get_dof_indices(dofs);
        for (const types::global_dof_index dof : dofs)
          constraints.is_constrained(dof) ?
            builder.add_constrained(dof,
                                    *constraints.get_constraint_entries(dof)) :
            builder.add(dof);
      }
    return std::make_shared<CellDoFs>(builder,
                                      n_owned,
                                      dofs.size(),
                                      dof_handler.locally_owned_dofs(),
                                      communicator_of(dof_handler));
  }



  template <int dim>
  void
  require_layout(const DoFHandler<dim>           &dof_handler,
                 const AffineConstraints<double> &constraints)
  {
    require_one_element(dof_handler);
    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      AssertThrow(constraints.n_constraints() == 0 || constraints.is_closed(),
                  ExcMessage("Call close() on the constraints first."));
    });
  }



  template class CellLayout<2>;
  template class CellLayout<3>;
  template void
  require_layout(const DoFHandler<2> &, const AffineConstraints<double> &);
  template void
  require_layout(const DoFHandler<3> &, const AffineConstraints<double> &);
} // namespace ncfe::internal
