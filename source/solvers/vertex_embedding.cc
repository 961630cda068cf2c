#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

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
     * The DoFs of a cell's multilinear hat functions, or of their products with
     * the null vector.
     */
    template <int dim>
    class CellEmbedding
    {
    public:
      CellEmbedding(const Leaf<dim> &leaf, const bool of_null_vector)
        : functionals(*functionals_of(*leaf.element))
        , sampled(functionals, QGauss<1>(leaf.element->degree + 1))
        , geometry(linear_mapping<dim>())
        , null_vector(of_null_vector ?
                        leaf.nonconforming->get_definition().null_vector :
                        std::vector<double>())
        , columns(GeometryInfo<dim>::vertices_per_cell,
                  std::vector<double>(functionals.size()))
      {}

      bool
      alternates() const
      {
        return !null_vector.empty() && null_vector[0] * null_vector[1] < 0;
      }

      /**
       * Indexed by the vertex and the DoF.
       */
      const std::vector<std::vector<double>> &
      on(const typename Triangulation<dim>::cell_iterator &cell)
      {
        const auto hat = GeometryInfo<dim>::d_linear_shape_function;
        if (null_vector.empty() && sampled.depends_on_cell())
          sampled.reinit(geometry(cell));
        else if (is_computed && !sampled.reversal().matters())
          return columns;

        for (const unsigned int v : cell->vertex_indices())
          {
            for (unsigned int i = 0; i < functionals.size(); ++i)
              columns[v][i] =
                null_vector.empty() ?
                  sampled.apply(
                    i,
                    [&](const unsigned int q) {
                      return hat(sampled.unit_points()[q], v);
                    },
                    [](unsigned int) { return Tensor<1, dim>(); }) :
                  hat(functionals[i].location(), v) * null_vector[i] /
                    null_vector[v];
            sampled.reversal().apply(sampled.reversal().mask_of(cell),
                                     columns[v]);
          }
        is_computed = true;
        return columns;
      }

    private:
      const std::vector<DoFFunctional<dim>> functionals;
      SampledFunctionals<dim>               sampled;
      const GeometryReader<dim>             geometry;
      const std::vector<double>             null_vector;
      std::vector<std::vector<double>>      columns;
      bool                                  is_computed = false;
    };



    template <int dim>
    std::unique_ptr<VertexEmbedding>
    embed(const DoFHandler<dim>           &vertices,
          const DoFHandler<dim>           &dof_handler,
          const AffineConstraints<double> &constraints,
          const Leaf<dim>                 &leaf,
          const bool                       of_null_vector)
    {
      constexpr unsigned int n_vertices = GeometryInfo<dim>::vertices_per_cell;
      const IndexSet        &rows       = dof_handler.locally_owned_dofs(),
                     &columns           = vertices.locally_owned_dofs();
      CellEmbedding<dim> local(leaf, of_null_vector);

      auto result = std::make_unique<VertexEmbedding>();
      result->smooth_mode.assign(columns.n_elements(), 1.);
      std::optional<AlternatingSigns<dim>> signs;
      if (local.alternates())
        signs.emplace(dof_handler.get_triangulation());

      // All cells that see a DoF agree on its row.
      using Row =
        std::array<std::pair<types::global_dof_index, double>, n_vertices>;
      std::vector<Row>                     entries(rows.n_elements());
      std::vector<types::global_dof_index> dofs(
        dof_handler.get_fe().n_dofs_per_cell()),
        vertex_dofs(n_vertices);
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
                for (unsigned int v = 0; v < n_vertices; ++v)
                  entries[rows.index_within_set(dof)][v] = {
                    vertex_dofs[v],
                    std::abs(values[v][i]) > 1e-12 ? values[v][i] : 0};
            for (unsigned int v = 0; v < n_vertices && signs; ++v)
              if (columns.is_element(vertex_dofs[v]))
                result->smooth_mode[columns.index_within_set(vertex_dofs[v])] =
                  (*signs)(cell, v);
          }

      const auto for_each_entry = [&](const auto &work) {
        auto row = entries.begin();
        for (const auto dof : rows)
          for (const auto &[column, value] : *row++)
            if (value != 0)
              work(dof, column, value);
      };
      DynamicSparsityPattern pattern(rows.size(), columns.size(), rows);
      for_each_entry(
        [&](const auto i, const auto j, double) { pattern.add(i, j); });
      result->matrix.reinit(rows,
                            columns,
                            pattern,
                            dof_handler.get_communicator());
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
    DoFHandler<dim> vertices(dof_handler.get_triangulation());
    vertices.distribute_dofs(FE_Q<dim>(1));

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
        embeddings.push_back(
          embed(vertices, dof_handler, constraints, leaf, false));
        if (is_frame(*leaf.element) && leaf.element->n_dofs_per_vertex() == 1)
          embeddings.push_back(
            embed(vertices, dof_handler, constraints, leaf, true));
      }
    return embeddings;
  }



  template std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<2> &, const AffineConstraints<double> &);
  template std::vector<std::unique_ptr<VertexEmbedding>>
  vertex_embeddings(const DoFHandler<3> &, const AffineConstraints<double> &);
} // namespace ncfe::internal
