#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/periodic_partner.h>

#include "face_pairs.h"


namespace ncfe::apps
{
  template <int dim>
  void
  FacePairs<dim>::for_each(
    const DoFHandler<dim> &dof_handler,
    const std::function<void(const Cell &, unsigned int, const Cell &)> &work)
  {
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      for (const Cell &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          {
            if (cell->is_artificial() ||
                (cell->at_boundary(f) && !cell->has_periodic_neighbor(f)))
              continue;
            const Cell neighbor = cell->neighbor_or_periodic_neighbor(f);
            if (neighbor->has_children() ||
                !(cell->is_locally_owned() || neighbor->is_locally_owned()))
              continue;

            // A cell may be its own periodic neighbor.
            const auto rank = [](const Cell &side, const unsigned int tie) {
              return std::tuple(-side->level(),
                                side->subdomain_id(),
                                side->index(),
                                tie);
            };
            if (rank(cell, f) < rank(neighbor, f ^ 1))
              work(cell, f, neighbor);
          }
    });
  }



  template <int dim>
  FacePairs<dim>::FacePairs(const FiniteElement<dim> &fe,
                            const UpdateFlags         flags)
    : here(default_mapping(fe),
           fe,
           QGauss<dim - 1>(fe.degree + 1),
           flags | update_quadrature_points | update_normal_vectors |
             update_JxW_values)
    , on_face(here.get_mapping(),
              fe,
              here.get_quadrature(),
              flags | update_quadrature_points)
    , on_subface(here.get_mapping(),
                 fe,
                 here.get_quadrature(),
                 flags | update_quadrature_points)
    , partners(here.n_quadrature_points)
  {}



  template <int dim>
  void
  FacePairs<dim>::reinit(const Cell        &cell,
                         const unsigned int face_no,
                         const Cell        &neighbor)
  {
    here.reinit(cell, face_no);
    const bool is_coarser = neighbor->level() < cell->level();
    behind =
      is_coarser ? static_cast<FEFaceValuesBase<dim> *>(&on_subface) : &on_face;

    if (!cell->at_boundary(face_no))
      {
        std::iota(partners.begin(), partners.end(), 0);
        if (!is_coarser)
          return on_face.reinit(neighbor, cell->neighbor_of_neighbor(face_no));
        const auto [other_face, subface] =
          cell->neighbor_of_coarser_neighbor(face_no);
        return on_subface.reinit(neighbor, other_face, subface);
      }

    // Periodic faces have any orientation, so positions decide.
    const auto [shift, other_face] = internal::periodic_partner(cell, face_no);
    for (unsigned int part = 0; part < (is_coarser ? 1 << (dim - 1) : 1);
         ++part)
      {
        is_coarser ? on_subface.reinit(neighbor, other_face, part) :
                     on_face.reinit(neighbor, other_face);
        if (match_points(shift, 1e-3 * cell->face(face_no)->diameter()))
          return;
      }
    AssertThrow(false,
                ExcMessage(
                  "The periodic face at " +
                  internal::describe(cell->face(face_no)->center()) +
                  " is no translate of its partner. Mesh both sides alike."));
  }



  template <int dim>
  bool
  FacePairs<dim>::match_points(const Tensor<1, dim> &shift,
                               const double          tolerance)
  {
    const auto &points = behind->get_quadrature_points();
    for (const unsigned int q : here.quadrature_point_indices())
      {
        const Point<dim> wanted  = here.quadrature_point(q) + shift;
        const auto       nearest = std::min_element(
          points.begin(), points.end(), [&](const auto &a, const auto &b) {
            return wanted.distance_square(a) < wanted.distance_square(b);
          });
        if (wanted.distance(*nearest) > tolerance)
          return false;
        partners[q] = nearest - points.begin();
      }
    return true;
  }



  template class FacePairs<2>;
  template class FacePairs<3>;
} // namespace ncfe::apps
