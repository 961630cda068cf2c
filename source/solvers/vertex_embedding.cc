#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>

#include <bitset>

#include "vertex_embedding.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Signs that alternate along the edges, as far as the mesh allows. Every
     * rank finds the same.
     */
    template <int dim>
    class AlternatingSigns
    {
    public:
      explicit AlternatingSigns(const Triangulation<dim> &tria)
        : of_coarse_vertex(tria.n_vertices())
      {
        std::vector<bool> is_reached(tria.n_raw_cells(0));
        for (const auto &root : tria.cell_iterators_on_level(0))
          for (std::vector<Cell> stack = {root}; !stack.empty();)
            {
              const Cell cell = stack.back();
              stack.pop_back();
              if (is_reached[cell->index()])
                continue;
              is_reached[cell->index()] = true;
              extend_to(cell);
              for (const unsigned int f : cell->face_indices())
                if (!cell->at_boundary(f))
                  stack.push_back(cell->neighbor(f));
            }
      }

      /**
       * Bisection allows a rule that needs no neighbor: plus at the parent's
       * vertices.
       */
      double
      operator()(const typename Triangulation<dim>::cell_iterator &cell,
                 const unsigned int                                v) const
      {
        if (cell->level() == 0)
          return of_coarse_vertex[cell->vertex_index(v)];
        return parity(cell->parent()->child_iterator_to_index(cell) ^ v);
      }

    private:
      using Cell = typename Triangulation<dim>::cell_iterator;

      static int
      parity(const unsigned int bits)
      {
        return std::bitset<dim>(bits).count() % 2 ? -1 : 1;
      }

      void
      extend_to(const Cell &cell)
      {
        int first = 1;
        for (const unsigned int v : cell->vertex_indices())
          if (const int known = of_coarse_vertex[cell->vertex_index(v)])
            first = known * parity(v);
        for (const unsigned int v : cell->vertex_indices())
          if (int &sign = of_coarse_vertex[cell->vertex_index(v)]; sign == 0)
            sign = first * parity(v);
      }

      std::vector<int> of_coarse_vertex;
    };



    /**
     * The DoFs of a cell's multilinear hat functions, and of their products
     * with the null vector.
     */
    template <int dim>
    class CellEmbedding
    {
    public:
      explicit CellEmbedding(const Leaf<dim> &leaf)
        : functionals(*functionals_of(*leaf.element))
        , null_vector(leaf.nonconforming &&
                          leaf.element->n_dofs_per_vertex() == 1 ?
                        leaf.nonconforming->get_definition().null_vector :
                        std::vector<double>())
        , n_fields(null_vector.size() > n_vertices ? 2 : 1)
        , sampled(functionals, QGauss<1>(leaf.element->degree + 1))
        , geometry(linear_mapping<dim>())
        , columns(n_fields * n_vertices,
                  std::vector<double>(functionals.size()))
      {}

      /**
       * Indexed by the field within the vertex, and by the DoF.
       */
      const std::vector<std::vector<double>> &
      on(const typename Triangulation<dim>::cell_iterator &cell)
      {
        const auto         hat = GeometryInfo<dim>::d_linear_shape_function;
        const unsigned int reversed = sampled.reversal().mask_of(cell);
        if (sampled.depends_on_cell())
          sampled.reinit(geometry(cell));
        else if (computed_for == reversed)
          return columns;

        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int i = 0; i < functionals.size(); ++i)
            {
              columns[n_fields * v][i] = sampled.apply(
                i,
                [&](const unsigned int q) {
                  return hat(sampled.unit_points()[q], v);
                },
                [](unsigned int) { return Tensor<1, dim>(); });
              if (n_fields == 2)
                columns[2 * v + 1][i] = hat(functionals[i].location(), v) *
                                        null_vector[i] / null_vector[v];
            }
        for (std::vector<double> &column : columns)
          sampled.reversal().apply(reversed, column);
        computed_for = reversed;
        return columns;
      }

      static constexpr unsigned int n_vertices =
        GeometryInfo<dim>::vertices_per_cell;

      const std::vector<DoFFunctional<dim>> functionals;
      const std::vector<double>             null_vector;
      const unsigned int                    n_fields;

    private:
      SampledFunctionals<dim>          sampled;
      const GeometryReader<dim>        geometry;
      std::vector<std::vector<double>> columns;
      std::optional<unsigned int>      computed_for;
    };



    /**
     * The constant, and then the null vector. Fields are numbered vertex by
     * vertex.
     */
    template <int dim>
    void
    set_modes(const DoFHandler<dim>     &vertices,
              const std::vector<double> &null_vector,
              VertexEmbedding           &embedding)
    {
      const IndexSet   &owned = vertices.locally_owned_dofs();
      const std::size_t size  = owned.n_elements();
      embedding.n_modes       = null_vector.empty() ? 1 : 2;
      // ML needs an address on ranks without vertices too.
      embedding.modes.resize(embedding.n_modes * size + 1);
      for (std::size_t i = 0; i < size; i += embedding.n_fields)
        embedding.modes[i] = 1;
      if (null_vector.empty())
        return;

      const AlternatingSigns<dim> signs(vertices.get_triangulation());
      for (const auto &cell : vertices.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const unsigned int v : cell->vertex_indices())
            if (const auto dof =
                  cell->vertex_dof_index(v, embedding.n_fields - 1);
                owned.is_element(dof))
              embedding.modes[size + owned.index_within_set(dof)] =
                null_vector[0] * null_vector[1] < 0 ? signs(cell, v) : 1;
    }



    template <int dim>
    std::unique_ptr<VertexEmbedding>
    embed(const DoFHandler<dim>           &dof_handler,
          const AffineConstraints<double> &constraints,
          const Leaf<dim>                 &leaf)
    {
      CellEmbedding<dim> local(leaf);
      DoFHandler<dim>    vertices(dof_handler.get_triangulation());
      vertices.distribute_dofs(FESystem<dim>(FE_Q<dim>(1), local.n_fields));
      const IndexSet &rows    = dof_handler.locally_owned_dofs(),
                     &columns = vertices.locally_owned_dofs();

      auto result      = std::make_unique<VertexEmbedding>();
      result->n_fields = local.n_fields;
      set_modes(vertices, local.null_vector, *result);

      // All cells that see a DoF agree on its row.
      const std::size_t width = vertices.get_fe().n_dofs_per_cell();
      std::vector<std::pair<types::global_dof_index, double>> entries(
        rows.n_elements() * width);
      std::vector<types::global_dof_index> dofs(
        dof_handler.get_fe().n_dofs_per_cell()),
        vertex_dofs(width);
      for (auto cell = dof_handler.begin_active(),
                twin = vertices.begin_active();
           cell != dof_handler.end();
           ++cell, ++twin)
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            twin->get_dof_indices(vertex_dofs);
            const auto &values = local.on(cell);
            for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
              if (const auto dof = dofs[leaf.cell_dofs[i]];
                  rows.is_element(dof) && !constraints.is_constrained(dof))
                for (unsigned int k = 0; k < width; ++k)
                  entries[rows.index_within_set(dof) * width + k] = {
                    vertex_dofs[k], values[k][i]};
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
      {
        const auto functionals = functionals_of(*leaf.element);
        AssertThrow(
          functionals && !SampledFunctionals<dim>(*functionals, QGauss<1>(1))
                            .needs_gradients(),
          ExcMessage("The auxiliary space serves second-order problems with "
                     "scalar elements whose DoFs are values or moments, not " +
                     leaf.element->get_name() + ". Use a direct solver."));
        embeddings.push_back(embed(dof_handler, constraints, leaf));
      }
    return embeddings;
  }



  template std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<2> &, const AffineConstraints<double> &);
  template std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<3> &, const AffineConstraints<double> &);
} // namespace ncfe::internal
