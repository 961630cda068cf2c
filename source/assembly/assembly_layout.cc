#include <ncfe/base/collective.h>
#include <ncfe/dofs/ghost_constraints.h>

#include "../forms/term_queries.h"
#include "assembly_layout.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_outdated(const std::optional<Stamp> &stamp, const MPI_Comm &communicator)
    {
      if (!stamp)
        return true;
      const bool has_changed =
        on_any_rank(!stamp->change().empty(), communicator);
      if (has_changed)
        stamp->require_distributed_dofs();
      return has_changed;
    }
  } // namespace



  template <int dim>
  AssemblyLayout<dim>::AssemblyLayout(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints)
    : dof_handler(&dof_handler)
    , constraints(&constraints)
  {}



  template <int dim>
  std::size_t
  AssemblyLayout<dim>::count_special_faces() const
  {
    const Triangulation<dim> &tria  = dof_handler->get_triangulation();
    std::size_t               count = tria.get_periodic_face_map().size();
    if (tria.n_levels() == 1)
      for (const auto &face : tria.active_face_iterators())
        count += has_boundary_id(face);
    return count;
  }



  template <int dim>
  bool
  AssemblyLayout<dim>::update(const WeakForm<dim> &form)
  {
    require_layout(*dof_handler, *constraints);
    const MPI_Comm communicator = communicator_of(*dof_handler);
    const auto     has_terms    = [&](const Domain domain) {
      return std::any_of(form.get_terms().begin(),
                         form.get_terms().end(),
                         [&](const auto &term) {
                           return term->domain == domain;
                         });
    };
    corrects_fluxes = needs_flux_corrections(form, dof_handler->get_fe()) &&
                      dof_handler->get_triangulation().has_hanging_nodes();
    const bool has_boundary = has_terms(Domain::boundary),
               has_interior = has_terms(Domain::interior_faces) || interior ||
                              corrects_fluxes;

    if (stamp)
      stamp->require_distributed_dofs();
    if (has_interior && n_ranks(communicator) > 1)
      {
        if (!with_ghost_lines)
          with_ghost_lines.emplace();
        with_ghost_lines->copy_from(*constraints);
        import_ghost_constraints(*dof_handler, *with_ghost_lines);
      }
    else if (with_ghost_lines)
      {
        // The stamp watches them.
        stamp.reset();
        with_ghost_lines.reset();
      }

    const std::size_t n_special =
      has_boundary || has_interior ? count_special_faces() : n_special_faces;
    if (!is_outdated(stamp, communicator) &&
        !on_any_rank(!cells || mesh_has_changed ||
                       n_special != n_special_faces ||
                       (has_boundary && !boundary) ||
                       (has_interior && !interior),
                     communicator))
      return false;

    clear();
    using Content                  = typename CellLayout<dim>::Content;
    const Triangulation<dim> &tria = dof_handler->get_triangulation();
    const auto                list = std::make_shared<CellLayout<dim>>(
      tria, has_interior ? Content::with_ghost_cells : Content::owned_cells);
    throw_on_all_ranks(communicator, [&]() {
      if (has_boundary)
        boundary = FaceLayout<dim>::boundary(*list);
      if (has_interior)
        interior = FaceLayout<dim>::interior(*list);
    });
    cells       = list;
    dofs        = cells->dofs_of(*dof_handler, complete_constraints());
    global_dofs = dofs->numbering.all_dofs();

    stamp.emplace(*dof_handler).watch(complete_constraints());
    n_special_faces  = n_special;
    mesh_has_changed = false;
    mesh_listener =
      tria.signals.any_change.connect([this]() { mesh_has_changed = true; });
    return true;
  }



  template <int dim>
  void
  AssemblyLayout<dim>::clear()
  {
    cells.reset();
    dofs.reset();
    boundary.reset();
    interior.reset();
    global_dofs = decltype(global_dofs)();
    for (auto &entry : others)
      entry.second.dofs.reset();
  }



  template <int dim>
  Items<dim>
  AssemblyLayout<dim>::items(const Domain domain) const
  {
    return {*cells,
            domain == Domain::cells    ? nullptr :
            domain == Domain::boundary ? &boundary.value() :
                                         &interior.value()};
  }



  template <int dim>
  std::shared_ptr<const FieldValues>
  AssemblyLayout<dim>::import(
    const std::shared_ptr<const FieldData<dim>> &field)
  {
    const DoFHandler<dim> &source       = *field->dof_handler;
    const MPI_Comm         communicator = communicator_of(*dof_handler);
    const auto             result       = std::make_shared<FieldValues>();
    result->dofs                        = dofs;
    if (&source != dof_handler)
      {
        AssertThrow(&source.get_triangulation() == cells->tria,
                    ExcMessage("A KnownField is on another mesh than the "
                               "assembler. Interpolate it to this one."));
        const AffineConstraints<double> none;
        require_one_element(source);
        for (auto entry = others.begin(); entry != others.end();)
          entry =
            entry->first.expired() ? others.erase(entry) : std::next(entry);

        OtherDoFs &other = others[field];
        if (is_outdated(other.stamp, communicator) || !other.dofs)
          {
            other.dofs = cells->dofs_of(source, none);
            other.stamp.emplace(source);
          }
        result->dofs = other.dofs;
      }

    result->dofs->numbering.reinit(result->values);
    throw_on_all_ranks(communicator,
                       [&]() { field->read(result->values.begin()); });
    result->values.update_ghost_values();
    return result;
  }



  template <int dim>
  std::vector<double>
  AssemblyLayout<dim>::inhomogeneities() const
  {
    std::vector<double> values;
    if (complete_constraints().has_inhomogeneities())
      for (const unsigned int entry : dofs->get_constrained_entries())
        values.push_back(
          complete_constraints().get_inhomogeneity(global_dofs[entry]));
    return values;
  }



  template class AssemblyLayout<2>;
  template class AssemblyLayout<3>;
} // namespace ncfe::internal
