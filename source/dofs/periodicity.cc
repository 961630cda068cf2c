#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/periodicity.h>

#include "../grid/fully_distributed.h"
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
          std::swap(inverse.from_first, inverse.from_second);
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
    require_ghost_partners(const FacePair<dim> &pair)
    {
      AssertThrow(
        !dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(
          &pair.cell[0]->get_triangulation()) ||
          pair.cell[0]->has_periodic_neighbor(pair.face_idx[0]),
        ExcMessage("The distributed triangulation does not know these periodic "
                   "faces, so their partners are no ghost cells. "
                   "Call add_periodicity() on the coarse mesh."));
    }



    /**
     * Throws unless each vector has one element in all its components, and is
     * selected as a whole.
     */
    template <int dim>
    void
    check_vectors(const hp::FECollection<dim>     &collection,
                  const ComponentMask             &mask,
                  const std::vector<unsigned int> &first_vector_components)
    {
      const ComponentMask ours = internal::nonconforming_components(collection);
      for (const unsigned int first : first_vector_components)
        {
          bool is_vector = first + dim <= collection.n_components();
          for (unsigned int c = first + 1; is_vector && c < first + dim; ++c)
            for (unsigned int index = 0; index < collection.size(); ++index)
              if (const auto &fe = collection[index]; ours[first] || ours[c])
                is_vector &= mask[c] == mask[first] &&
                             fe.get_sub_fe(c, 1) == fe.get_sub_fe(first, 1);
          AssertThrow(is_vector,
                      ExcMessage(
                        "The matrix between periodic faces needs " +
                        std::to_string(dim) + " components from number " +
                        std::to_string(first) +
                        " on. Give them one element, and select all or none."));
        }
    }



    template <int dim>
    bool
    has_face_dofs(const hp::FECollection<dim> &collection,
                  const unsigned int           component)
    {
      for (unsigned int index = 0; index < collection.size(); ++index)
        for (const auto &leaf : internal::leaves_of(collection[index]))
          if (leaf.first_component == component && !leaf.face_dofs.empty())
            return true;
      return false;
    }



    /**
     * How the second face's components follow from the first's.
     */
    template <int dim>
    FullMatrix<double>
    mixture_of(const FacePair<dim>             &pair,
               const unsigned int               n_components,
               const std::vector<unsigned int> &first_vector_components,
               const double                     factor)
    {
      FullMatrix<double> mixture{IdentityMatrix(n_components)};
      if (!pair.matrix.empty())
        for (const unsigned int first : first_vector_components)
          mixture.fill(pair.matrix, first, first);
      return mixture *= factor;
    }
  } // namespace



  template <int dim, int spacedim>
  void
  make_periodicity_constraints(
    const std::vector<FacePair<dim>> &periodic_faces,
    AffineConstraints<double>        &constraints,
    const ComponentMask              &mask,
    const std::vector<unsigned int>  &first_vector_components,
    const double                      periodicity_factor)
  {
    AssertThrow(!periodic_faces.empty() &&
                  !internal::is_fully_distributed(
                    periodic_faces[0].cell[0]->get_triangulation()),
                ExcMessage("There are no periodic faces, or the mesh is fully "
                           "distributed. Check the boundary ids, or pass the "
                           "DoFHandler as the first argument."));
    ncfe::make_periodicity_constraints(
      periodic_faces[0].cell[0]->get_dof_handler(),
      periodic_faces,
      constraints,
      mask,
      first_vector_components,
      periodicity_factor);
  }



  template <int dim>
  void
  make_periodicity_constraints(
    const DoFHandler<dim>            &dof_handler,
    const std::vector<FacePair<dim>> &periodic_faces,
    AffineConstraints<double>        &constraints,
    const ComponentMask              &mask,
    const std::vector<unsigned int>  &first_vector_components,
    const double                      periodicity_factor)
  {
    internal::require_dofs(dof_handler, mask);
    const MPI_Comm communicator = internal::communicator_of(dof_handler);
    AssertThrow(internal::on_any_rank(!periodic_faces.empty(), communicator),
                ExcMessage(
                  "There are no periodic faces. Check the boundary ids."));
    AssertThrow(std::abs(periodicity_factor) == 1,
                ExcMessage("The periodicity factor must be 1 or -1."));

    const auto &collection = dof_handler.get_fe_collection();
    internal::throw_on_all_ranks(communicator, [&]() {
      if (!internal::needs_face_coupling(collection))
        return;
      for (const FacePair<dim> &pair : periodic_faces)
        AssertThrow(pair.matrix.empty() ||
                      (pair.matrix.m() == dim && pair.matrix.n() == dim &&
                       pair.matrix.determinant() != 0 &&
                       !first_vector_components.empty()),
                    ExcMessage(
                      "Between periodic faces of nonconforming elements, a "
                      "matrix can only act on vectors. Give an invertible "
                      "one of their size, and first_vector_components."));
      check_vectors(collection, mask, first_vector_components);

      if (!internal::needs_face_coupling(collection, mask))
        return;
      internal::FaceCoupling<dim> coupling(dof_handler, mask, constraints);
      for (const FacePair<dim> &pair : periodic_faces)
        {
          require_ghost_partners<dim>(pair);

          typename internal::FaceCoupling<dim>::Match match;
          match.from_first  = mixture_of<dim>(pair,
                                             collection.n_components(),
                                             first_vector_components,
                                             periodicity_factor);
          match.from_second = match.from_first;
          match.from_second.gauss_jordan();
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
        // Without a vector, deal.II would apply a matrix of the right size to
        // whatever DoFs the face has.
        const auto &fe           = view.get_fe_collection();
        const bool  lost_vectors = &view != &dof_handler &&
                                  !first_vector_components.empty() &&
                                  std::none_of(first_vector_components.begin(),
                                               first_vector_components.end(),
                                               [&](const unsigned int c) {
                                                 return has_face_dofs(fe, c);
                                               });

        std::vector<FacePair<dim>> faces = periodic_faces;
        for (FacePair<dim> &pair : faces)
          {
            for (auto &cell : pair.cell)
              cell = typename DoFHandler<dim>::cell_iterator(
                &view.get_triangulation(), cell->level(), cell->index(), &view);
            if (lost_vectors)
              pair.matrix.reinit(0, 0);
          }
        DoFTools::make_periodicity_constraints<dim, dim>(
          faces,
          found,
          mask,
          lost_vectors ? std::vector<unsigned int>() : first_vector_components,
          periodicity_factor);
      });
  }

#define NCFE_INSTANTIATE(dim)                 \
  template void make_periodicity_constraints( \
    const std::vector<FacePair<(dim)>> &,     \
    AffineConstraints<double> &,              \
    const ComponentMask &,                    \
    const std::vector<unsigned int> &,        \
    const double);                            \
  template void make_periodicity_constraints( \
    const DoFHandler<dim> &,                  \
    const std::vector<FacePair<(dim)>> &,     \
    AffineConstraints<double> &,              \
    const ComponentMask &,                    \
    const std::vector<unsigned int> &,        \
    const double)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
