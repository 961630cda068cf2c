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
    can_reverse_edges = false;
    for (const Iterator &root : tria.cell_iterators_on_level(0))
      {
        can_reverse_edges |=
          !root->reference_cell().is_hyper_cube() || reversed_edges(root) != 0;
        add_descendants(root,
                        content == Content::with_ghost_cells ? &ghosts :
                                                               nullptr);
      }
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
    for (unsigned int v = 0, n = cell->n_vertices(); v < n; ++v)
      entry.vertices[v] = cell->vertex_index(v);
    cells.push_back(entry);
    ++n_owned;
  }



  template <int dim>
  bool
  CellLayout<dim>::starts_family(const std::size_t first) const
  {
    constexpr unsigned int n_children = 1 << dim;
    if (cells[first].level == 0 || first + n_children > size())
      return false;
    const auto parent = (*this)[first]->parent();
    if (parent->refinement_case() != RefinementCase<dim>::isotropic_refinement)
      return false;
    for (unsigned int c = 0; c < n_children; ++c)
      if (cells[first + c].level != cells[first].level ||
          cells[first + c].index != parent->child_index(c))
        return false;
    return true;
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
