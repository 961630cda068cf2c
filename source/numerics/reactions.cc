#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/reactions.h>

#include "../dofs/field_leaves.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The DoFs of one shape function in all components, and the supports that
     * hold them.
     */
    template <int dim>
    struct HeldNode
    {
      struct Holder
      {
        /// Onto the directions that it holds.
        Tensor<2, dim> projector;

        /// The integral of the traction on its faces times the shape function.
        Tensor<1, dim> estimate;

        bool slips = false;
      };

      void
      add_to(std::map<types::boundary_id, Tensor<1, dim>> &sums) const
      {
        // Alone, a support needs no estimate, whose size may drown the force.
        const double trust = holders.size() > 1;

        // The shift lets the inverse exist, and shares a force that is nearly
        // tangential to all walls evenly.
        Tensor<2, dim> all =
          1e-9 * Tensor<2, dim>(unit_symmetric_tensor<dim>());
        Tensor<1, dim> rest    = force;
        unsigned int   n_walls = 0;
        for (const auto &[id, holder] : holders)
          {
            all += holder.projector;
            rest -= trust * holder.projector * holder.estimate;
            n_walls += holder.slips;
          }

        const Tensor<1, dim> multiplier = invert(all) * rest;
        Tensor<1, dim>       missing    = force;
        for (const auto &[id, holder] : holders)
          {
            const auto share =
              holder.projector * (trust * holder.estimate + multiplier);
            sums[id] += share;
            missing -= share;
          }

        // A wall's constraint has the normal of the node, not that of a face.
        for (const auto &[id, holder] : holders)
          for (unsigned int c = 0; c < dim; ++c)
            if (n_walls > 0)
              sums[id][c] += holder.slips * missing[c] / n_walls;
            else
              sums[id][c] += holder.projector[c][c] * missing[c] / all[c][c];
      }

      Tensor<1, dim>                       force;
      std::map<types::boundary_id, Holder> holders;
    };
  } // namespace



  template <int dim>
  std::map<types::boundary_id, Tensor<1, dim>>
  sum_owned_reactions(const Mapping<dim>            &mapping,
                      const DoFHandler<dim>         &dof_handler,
                      const Field                   &field,
                      const Supports<dim>           &supports,
                      const ArrayView<const double> &forces,
                      const TractionFunction<dim>   &traction)
  {
    require_one_element(dof_handler);
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    const auto                leaves =
      leaves_of_field(fe, field.first_component, field.n_components(dim));
    const FiniteElement<dim> &element   = *leaves[0].element;
    const std::vector<bool>   is_in_one = dofs_of_one(element);
    const IndexSet           &owned     = dof_handler.locally_owned_dofs();

    std::map<types::boundary_id, Tensor<1, dim>> sums;
    for (const auto &entry : supports.prescribed)
      sums[entry.first] = 0;
    if (supports.walls)
      for (const types::boundary_id id : supports.walls->ids)
        sums[id] = 0;

    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      AssertThrow(forces.size() == owned.n_elements(),
                  ExcMessage("The forces must hold the locally owned DoFs, and "
                             "no ghost entries."));
      FEFaceValues<dim>                    values(mapping,
                               fe,
                               default_face_quadrature(fe),
                               update_values | update_gradients |
                                 update_quadrature_points |
                                 update_normal_vectors | update_JxW_values);
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      std::map<types::global_dof_index, HeldNode<dim>> nodes;

      const auto add_face = [&](const auto &cell, const unsigned int f) {
        const types::boundary_id id = boundary_id_of(cell->face(f));
        const bool slips = supports.walls && supports.walls->has(cell, f);
        cell->get_dof_indices(dofs);
        values.reinit(cell, f);
        const auto tractions =
          traction ? traction(values) : std::vector<Tensor<1, dim>>();

        for (unsigned int k = 0; k < element.n_dofs_per_face(); ++k)
          {
            const unsigned int i     = element.face_to_cell_index(k, f);
            const unsigned int first = leaves[0].cell_dofs[i];
            if (!is_in_one[i] || !owned.is_element(dofs[first]))
              continue;
            HeldNode<dim> &node   = nodes[dofs[first]];
            auto          &holder = node.holders[id];
            for (unsigned int c = 0; c < leaves.size(); ++c)
              {
                node.force[c] =
                  forces[owned.index_within_set(dofs[leaves[c].cell_dofs[i]])];
                if (!slips)
                  holder.projector[c][c] =
                    supports.prescribed.at(id).components[c];
              }
            for (unsigned int q = 0; q < tractions.size(); ++q)
              holder.estimate +=
                tractions[q] * values.shape_value(first, q) * values.JxW(q);
            holder.slips = slips;
            if (slips)
              {
                const auto n = supports.walls->normal(
                  cell, f, DoFFunctional<dim>::face_mean(f).location());
                holder.projector += outer_product(n, n);
              }
          }
      };
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (!cell->is_artificial() &&
              sums.count(boundary_id_of(cell->face(f))))
            add_face(cell, f);

      for (auto &[dof, node] : nodes)
        {
          for (auto &[id, holder] : node.holders)
            if (holder.slips)
              holder.projector /= trace(holder.projector);
          node.add_to(sums);
        }
    });

    for (auto &[id, sum] : sums)
      sum = Utilities::MPI::sum(sum, communicator_of(dof_handler));
    return sums;
  }



#define NCFE_INSTANTIATE(dim)                                                  \
  template std::map<types::boundary_id, Tensor<1, (dim)>> sum_owned_reactions( \
    const Mapping<dim> &,                                                      \
    const DoFHandler<dim> &,                                                   \
    const Field &,                                                             \
    const Supports<dim> &,                                                     \
    const ArrayView<const double> &,                                           \
    const TractionFunction<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
