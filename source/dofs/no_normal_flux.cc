#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/numerics/vector_tools_constraints.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/fe/components.h>
#include <ncfe/grid/inner_faces.h>

#include "../grid/known_boundary.h"
#include "face_polynomial.h"
#include "field_leaves.h"
#include "normal_moments.h"
#include "stock_view.h"

namespace ncfe
{
  namespace
  {
    /**
     * For each component of the vector, the indices of its DoFs on a face.
     * Empty for FE_Nothing.
     */
    template <int dim>
    std::vector<std::vector<unsigned int>>
    vector_dofs_on_face(const FiniteElement<dim> &fe,
                        const unsigned int        first_component)
    {
      std::vector<std::vector<unsigned int>> dofs;
      const FiniteElement<dim>              *first       = nullptr;
      bool                                   is_suitable = true;
      for (const internal::Leaf<dim> &leaf : internal::leaves_of(fe))
        if (leaf.first_component >= first_component &&
            leaf.first_component < first_component + dim &&
            !leaf.cell_dofs.empty())
          {
            first = first ? first : leaf.element;
            is_suitable &= !leaf.face_dofs.empty() &&
                           leaf.element->n_dofs_per_vertex() == 0 &&
                           internal::dofs_of_one(*leaf.element)[0] &&
                           leaf.face_dofs.size() == first->n_dofs_per_face() &&
                           (leaf.face_dofs.size() == 1 ||
                            internal::functionals_on_face(*leaf.element) ==
                              internal::functionals_on_face(*first));
            dofs.push_back(leaf.face_dofs);
          }
      AssertThrow(is_suitable && (dofs.empty() || dofs.size() == dim),
                  ExcMessage("In " + fe.get_name() +
                             ", not each component of the vector has one value "
                             "per face, the same moments, or the face DoFs of "
                             "FE_Q. Impose the condition weakly instead."));
      return dofs;
    }



    template <int dim>
    bool
    is_nodal_vector(const hp::FECollection<dim> &collection,
                    const unsigned int           first_component)
    {
      for (unsigned int index = 0; index < collection.size(); ++index)
        for (const auto &leaf : internal::leaves_of(collection[index]))
          if (leaf.first_component >= first_component &&
              leaf.first_component < first_component + dim &&
              internal::is_nonconforming(*leaf.element) &&
              internal::coupling_of(*leaf.element) != internal::Coupling::nodal)
            return false;
      return true;
    }



    template <int dim>
    void
    constrain_normal_component(
      const std::array<types::global_dof_index, dim> &dofs,
      const Tensor<1, dim>                           &normal,
      AffineConstraints<double>                      &constraints)
    {
      unsigned int largest = 0;
      for (unsigned int d = 1; d < dim; ++d)
        if (std::abs(normal[d]) > std::abs(normal[largest]))
          largest = d;
      if (!constraints.can_store_line(dofs[largest]) ||
          constraints.is_constrained(dofs[largest]))
        return;

      constraints.add_line(dofs[largest]);
      for (unsigned int d = 0; d < dim; ++d)
        if (const double weight = -normal[d] / normal[largest];
            d != largest && std::abs(weight) > 1e-14)
          constraints.add_entry(dofs[largest], dofs[d], weight);
    }



    /**
     * On a curved edge the normal turns, so the polynomial that the DoFs
     * determine is made tangential at the Gauss points.
     */
    template <int dim>
    void
    constrain_on_curved_edge(
      const std::vector<std::array<types::global_dof_index, dim>> &dofs,
      const internal::FacePolynomial                              &polynomial,
      const std::function<Tensor<1, dim>(double)>                 &normal_at,
      AffineConstraints<double>                                   &constraints)
    {
      const Tensor<1, dim> middle  = normal_at(0);
      const unsigned int   largest = std::abs(middle[1]) > std::abs(middle[0]);
      const FullMatrix<double> weights =
        polynomial.multiplication([&](const double t) {
          const Tensor<1, dim> normal = normal_at(t);
          AssertThrow(normal[largest] / middle[largest] > 0.05,
                      ExcMessage("An edge without normal flux turns by about a "
                                 "right angle. Refine the mesh there."));
          return -normal[1 - largest] / normal[largest];
        });
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (const auto dof = dofs[i][largest];
            constraints.can_store_line(dof) && !constraints.is_constrained(dof))
          {
            constraints.add_line(dof);
            for (unsigned int j = 0; j < dofs.size(); ++j)
              if (std::abs(weights(i, j)) > 1e-14)
                constraints.add_entry(dof, dofs[j][1 - largest], weights(i, j));
          }
    }
  } // namespace



  template <int dim>
  void
  internal::constrain_normal_moments(
    const Mapping<dim>                 &mapping,
    const DoFHandler<dim>              &dof_handler,
    const unsigned int                  first_vector_component,
    const std::set<types::boundary_id> &boundary_ids,
    const SlipWalls<dim> *const         walls,
    AffineConstraints<double>          &constraints)
  {
    const auto &collection = dof_handler.get_fe_collection();
    std::vector<std::vector<std::vector<unsigned int>>> on_face;
    for (unsigned int index = 0; index < collection.size(); ++index)
      on_face.push_back(
        vector_dofs_on_face(collection[index], first_vector_component));

    const internal::KnownBoundary<dim> boundary(
      dof_handler.get_triangulation());
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      const internal::GeometryReader<dim>  geometry(mapping);
      std::vector<types::global_dof_index> face_dofs;
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (boundary.has(cell, f) &&
              boundary_ids.count(boundary_id_of(cell->face(f))) &&
              !on_face[cell->active_fe_index()].empty())
            {
              face_dofs.resize(cell->get_fe().n_dofs_per_face());
              cell->face(f)->get_dof_indices(face_dofs,
                                             cell->active_fe_index());

              const auto &indices = on_face[cell->active_fe_index()];
              std::vector<std::array<types::global_dof_index, dim>> dofs(
                indices[0].size());
              for (unsigned int k = 0; k < dofs.size(); ++k)
                for (unsigned int d = 0; d < dim; ++d)
                  dofs[k][d] = face_dofs[indices[d][k]];

              const CellGeometry<dim> shape = geometry(cell);
              if ((shape.is_curved() || walls) && dofs.size() > 1)
                {
                  const double direction =
                    (internal::reversed_edges(cell) >> f) & 1 ? -0.5 : 0.5;
                  constrain_on_curved_edge<dim>(
                    dofs,
                    internal::FacePolynomial(
                      cell->get_fe().get_sub_fe(first_vector_component, 1)),
                    [&](const double t) {
                      Point<dim> point =
                        DoFFunctional<dim>::face_mean(f).location();
                      point[1 - f / 2] += direction * t;
                      if (!shape.is_curved())
                        return walls->normal(cell, f, point);
                      const Tensor<1, dim> normal =
                        invert(shape.jacobian(point))[f / 2];
                      return normal / normal.norm();
                    },
                    constraints);
                  continue;
                }

              Tensor<1, dim> normal;
              std::copy_n(shape.multilinear().vector_area(f).begin(),
                          dim,
                          &normal[0]);
              for (const auto &of_moment : dofs)
                constrain_normal_component<dim>(of_moment, normal, constraints);
            }
    });
  }



  template <int dim>
  void
  compute_no_normal_flux_constraints(
    const DoFHandler<dim>              &dof_handler,
    const unsigned int                  first_vector_component,
    const std::set<types::boundary_id> &boundary_ids,
    AffineConstraints<double>          &constraints,
    const Mapping<dim>                 &mapping)
  {
    internal::require_dofs(dof_handler);
    const auto &collection = dof_handler.get_fe_collection();
    AssertThrow(first_vector_component + dim <= collection.n_components(),
                ExcMessage("The element has too few components for a vector "
                           "that starts at component " +
                           std::to_string(first_vector_component) + "."));
    if (is_nodal_vector(collection, first_vector_component))
      return internal::constrain_with_stock_view<dim>(
        dof_handler, constraints, [&](const auto &view, auto &found) {
          VectorTools::compute_no_normal_flux_constraints(
            view, first_vector_component, boundary_ids, found, mapping);
        });
    internal::constrain_normal_moments<dim>(mapping,
                                            dof_handler,
                                            first_vector_component,
                                            boundary_ids,
                                            nullptr,
                                            constraints);
  }



#define NCFE_INSTANTIATE(dim)                       \
  template void internal::constrain_normal_moments( \
    const Mapping<dim> &,                           \
    const DoFHandler<dim> &,                        \
    unsigned int,                                   \
    const std::set<types::boundary_id> &,           \
    const SlipWalls<dim> *,                         \
    AffineConstraints<double> &);                   \
  template void compute_no_normal_flux_constraints( \
    const DoFHandler<dim> &,                        \
    const unsigned int,                             \
    const std::set<types::boundary_id> &,           \
    AffineConstraints<double> &,                    \
    const Mapping<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
