#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>
#include <ncfe/grid/mesh_parts.h>

#include "../dofs/field_leaves.h"
#include "cell_embedding.h"
#include "vertex_embedding.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * For each component the constant and perhaps the null vector, and then for
     * a vector the rotations. Fields are numbered vertex by vertex.
     */
    template <int dim>
    void
    set_modes(const DoFHandler<dim>     &vertices,
              const unsigned int         n_components,
              const std::vector<double> &null_vector,
              VertexEmbedding           &embedding)
    {
      const IndexSet    &owned         = vertices.locally_owned_dofs();
      const std::size_t  size          = owned.n_elements();
      const unsigned int per_component = embedding.n_fields / n_components;
      embedding.n_modes = n_components * (null_vector.empty() ? 1 : 2) +
                          n_components * (n_components - 1) / 2;
      // ML needs an address on ranks without vertices too.
      embedding.modes.resize(embedding.n_modes * size + 1);

      const Triangulation<dim>            &tria = vertices.get_triangulation();
      std::optional<AlternatingSigns<dim>> signs;
      if (!null_vector.empty() && null_vector[0] * null_vector[1] < 0)
        signs.emplace(tria);
      const Point<dim> origin = MeshParts<dim>(tria).point_in(0);
      const double     length =
        Utilities::MPI::max(tria.begin(0)->diameter(), communicator_of(tria));

      for (const auto &cell : vertices.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (cell->is_locally_owned() &&
              owned.is_element(cell->vertex_dof_index(v, 0)))
            {
              const auto entry = [&](const unsigned int mode,
                                     const unsigned int field) -> double & {
                return embedding
                  .modes[mode * size + owned.index_within_set(
                                         cell->vertex_dof_index(v, field))];
              };
              const Tensor<1, dim> x    = (cell->vertex(v) - origin) / length;
              unsigned int         mode = 0;
              for (unsigned int c = 0; c < n_components; ++c)
                {
                  entry(mode++, c * per_component) = 1;
                  if (!null_vector.empty())
                    entry(mode++, (c + 1) * per_component - 1) =
                      signs ? signs->on(cell)[v] : 1;
                  for (unsigned int d = 0; d < c; ++d)
                    {
                      entry(mode, c * per_component)   = x[d];
                      entry(mode++, d * per_component) = -x[c];
                    }
                }
            }
    }



    /**
     * The @p leaves have the same element.
     */
    template <int dim>
    std::unique_ptr<VertexEmbedding>
    embed(const DoFHandler<dim>           &dof_handler,
          const AffineConstraints<double> &constraints,
          const std::vector<Leaf<dim>>    &leaves)
    {
      const FiniteElement<dim> &element = *leaves[0].element;
      AssertThrow(CellEmbedding<dim>::serves(element),
                  ExcMessage(
                    "The auxiliary space serves second-order problems with "
                    "scalar elements whose DoFs are values or moments, not " +
                    element.get_name() + ". Use a direct solver."));

      CellEmbedding<dim> local(leaves[0]);
      const unsigned int n_fields = leaves.size() * local.n_fields;
      DoFHandler<dim>    vertices(dof_handler.get_triangulation());
      vertices.distribute_dofs(FESystem<dim>(FE_Q<dim>(1), n_fields));
      const IndexSet &rows    = dof_handler.locally_owned_dofs(),
                     &columns = vertices.locally_owned_dofs();

      auto result      = std::make_unique<VertexEmbedding>();
      result->n_fields = n_fields;
      set_modes(vertices, leaves.size(), local.null_vector, *result);

      // All cells that see a DoF agree on its row.
      const std::size_t width = local.n_vertices * local.n_fields;
      std::vector<std::pair<types::global_dof_index, double>> entries(
        rows.n_elements() * width);
      std::vector<types::global_dof_index> dofs(
        dof_handler.get_fe().n_dofs_per_cell()),
        vertex_dofs(leaves.size() * width);
      for (auto cell = dof_handler.begin_active(),
                twin = vertices.begin_active();
           cell != dof_handler.end();
           ++cell, ++twin)
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            twin->get_dof_indices(vertex_dofs);
            const auto &values = local.on(cell);
            for (unsigned int c = 0; c < leaves.size(); ++c)
              for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
                if (const auto dof = dofs[leaves[c].cell_dofs[i]];
                    rows.is_element(dof) && !constraints.is_constrained(dof))
                  for (unsigned int k = 0; k < width; ++k)
                    entries[rows.index_within_set(dof) * width + k] = {
                      vertex_dofs[k / local.n_fields * n_fields +
                                  c * local.n_fields + k % local.n_fields],
                      values[k][i]};
          }

      const auto for_each_entry = [&](const auto &work) {
        auto entry = entries.begin();
        for (const auto dof : rows)
          for (unsigned int k = 0; k < width; ++k, ++entry)
            if (std::abs(entry->second) > 1e-12)
              work(dof, entry->first, entry->second);
      };
      DynamicSparsityPattern pattern(rows.size(), columns.size(), rows);
      for_each_entry(
        [&](const auto i, const auto j, double) { pattern.add(i, j); });
      result->matrix.reinit(rows,
                            columns,
                            pattern,
                            communicator_of(dof_handler));
      for_each_entry([&](const auto i, const auto j, const double value) {
        result->matrix.set(i, j, value);
      });
      result->matrix.compress(VectorOperation::insert);
      return result;
    }
  } // namespace



  template <int dim>
  std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<dim>           &dof_handler,
                    const AffineConstraints<double> &constraints)
  {
    require_dofs(dof_handler);
    AssertThrow(dof_handler.get_fe_collection().size() == 1,
                ExcMessage("The auxiliary space needs one element on all "
                           "cells. Use PreconditionAMG for an hp collection."));

    std::vector<std::unique_ptr<VertexEmbedding>> embeddings;
    for (const Leaf<dim> &leaf : leaves_of(dof_handler.get_fe()))
      embeddings.push_back(embed(dof_handler, constraints, {leaf}));
    return embeddings;
  }



  template <int dim>
  std::unique_ptr<VertexEmbedding>
  displacement_embedding(const DoFHandler<dim>           &dof_handler,
                         const AffineConstraints<double> &constraints,
                         const unsigned int               first_component)
  {
    require_one_element(dof_handler);
    return embed(dof_handler,
                 constraints,
                 leaves_of_field(dof_handler.get_fe(), first_component, dim));
  }



#define NCFE_INSTANTIATE(dim)                                               \
  template std::vector<std::unique_ptr<VertexEmbedding>> vertex_embeddings( \
    const DoFHandler<dim> &, const AffineConstraints<double> &);            \
  template std::unique_ptr<VertexEmbedding> displacement_embedding(         \
    const DoFHandler<dim> &, const AffineConstraints<double> &, unsigned int)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
