#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/periodicity.h>

#include "face_coupling.h"
#include "stock_view.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    using FacePair = GridTools::PeriodicFacePair<
      TriaIterator<DoFCellAccessor<dim, dim, false>>>;

    /**
     * Descends on both sides, until one is active.
     */
    template <int dim>
    void
    couple_periodic_faces(
      internal::FaceCoupling<dim>                       &coupling,
      const typename DoFHandler<dim>::face_iterator     &first,
      const typename DoFHandler<dim>::face_iterator     &second,
      const typename internal::FaceCoupling<dim>::Match &match)
    {
      if (!first->has_children())
        {
          if (const auto own = coupling.active_parts(first); !own.empty())
            coupling.couple(own[0],
                            second,
                            coupling.active_parts(second),
                            match);
        }
      else if (!second->has_children())
        {
          auto inverse = match;
          for (const unsigned int v : first->vertex_indices())
            inverse.vertices[match.vertices[v]] = v;
          couple_periodic_faces(coupling, second, first, inverse);
        }
      else
        {
          AssertThrow(first->n_children() == first->n_vertices() &&
                        second->n_children() == second->n_vertices(),
                      ExcMessage(
                        "Periodic faces must be refined isotropically."));
          for (unsigned int c = 0; c < first->n_children(); ++c)
            couple_periodic_faces(coupling,
                                  first->child(c),
                                  second->child(match.vertices[c]),
                                  match);
        }
    }



    template <int dim>
    void
    check_periodic_pair(
      const FacePair<dim>             &pair,
      const ComponentMask             &mask,
      const std::vector<unsigned int> &first_vector_components)
    {
      const DoFHandler<dim> &dof_handler = pair.cell[0]->get_dof_handler();
      AssertThrow(
        !dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(
          &dof_handler.get_triangulation()) ||
          pair.cell[0]->has_periodic_neighbor(pair.face_idx[0]),
        ExcMessage("The distributed triangulation does not know these periodic "
                   "faces, so their partners are no ghost cells. "
                   "Call add_periodicity() on the coarse mesh."));
      if (pair.matrix.m() == 0)
        return;

      const ComponentMask ours =
        internal::nonconforming_components(dof_handler.get_fe_collection());
      bool mixes = first_vector_components.empty() &&
                   pair.matrix.m() == dof_handler.get_fe().n_dofs_per_face();
      for (const unsigned int c : first_vector_components)
        mixes |= ours[c] && mask[c];
      AssertThrow(
        !mixes,
        ExcMessage(
          "A matrix between periodic faces cannot act on nonconforming "
          "elements. Mask those components, or constrain them by hand."));
    }
  } // namespace



  template <int dim>
  void
  make_periodicity_constraints(
    const std::vector<FacePair<dim>> &periodic_faces,
    AffineConstraints<double>        &constraints,
    const ComponentMask              &mask,
    const std::vector<unsigned int>  &first_vector_components,
    const double                      periodicity_factor)
  {
    AssertThrow(!periodic_faces.empty(),
                ExcMessage(
                  "There are no periodic faces. Check the boundary ids."));
    AssertThrow(std::abs(periodicity_factor) == 1,
                ExcMessage("The periodicity factor must be 1 or -1."));
    const DoFHandler<dim> &dof_handler =
      periodic_faces[0].cell[0]->get_dof_handler();
    internal::require_dofs(dof_handler, mask);

    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      internal::FaceCoupling<dim> coupling(dof_handler, mask, constraints);
      if (!coupling.is_needed())
        return;
      for (const FacePair<dim> &pair : periodic_faces)
        {
          check_periodic_pair(pair, mask, first_vector_components);
          typename internal::FaceCoupling<dim>::Match match;
          match.factor = periodicity_factor;

          for (unsigned int v = 0; v < GeometryInfo<dim>::vertices_per_face;
               ++v)
            match.vertices[v] =
              internal::periodic_vertex<dim>(v, pair.orientation);
          couple_periodic_faces(coupling,
                                pair.cell[0]->face(pair.face_idx[0]),
                                pair.cell[1]->face(pair.face_idx[1]),
                                match);
        }
    });

    internal::constrain_with_stock_view<dim>(
      dof_handler, constraints, [&](const auto &view, auto &found) {
        std::vector<FacePair<dim>> faces = periodic_faces;
        for (FacePair<dim> &pair : faces)
          for (auto &cell : pair.cell)
            cell = typename DoFHandler<dim>::cell_iterator(
              &view.get_triangulation(), cell->level(), cell->index(), &view);
        DoFTools::make_periodicity_constraints<dim, dim>(
          faces, found, mask, first_vector_components, periodicity_factor);
      });
  }

  template void
  make_periodicity_constraints(const std::vector<FacePair<2>> &,
                               AffineConstraints<double> &,
                               const ComponentMask &,
                               const std::vector<unsigned int> &,
                               const double);
  template void
  make_periodicity_constraints(const std::vector<FacePair<3>> &,
                               AffineConstraints<double> &,
                               const ComponentMask &,
                               const std::vector<unsigned int> &,
                               const double);
} // namespace ncfe
