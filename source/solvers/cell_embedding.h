#ifndef ncfe_source_solvers_cell_embedding_h
#define ncfe_source_solvers_cell_embedding_h

#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>

#include <bitset>

namespace ncfe::internal
{
  /**
   * Signs that alternate along the edges, as far as the mesh allows. Ranks
   * that have all coarse cells find the same. Others may not, which only costs
   * steps.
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
    std::array<double, 1 << dim>
    on(const typename Triangulation<dim>::cell_iterator &cell) const
    {
      unsigned int child = 0;
      if (cell->level() > 0)
        for (const auto parent = cell->parent();
             parent->child_index(child) != cell->index();)
          ++child;
      std::array<double, 1 << dim> signs{};
      for (unsigned int v = 0; v < signs.size(); ++v)
        signs[v] = cell->level() == 0 ?
                     of_coarse_vertex[cell->vertex_index(v)] :
                     parity(child ^ v);
      return signs;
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
      , columns(n_fields * n_vertices, std::vector<double>(functionals.size()))
    {
      using Kind = typename DoFFunctional<dim>::Kind;
      for (const DoFFunctional<dim> &functional : functionals)
        depends_on_cell |= functional.kind() == Kind::cell_mean ||
                           functional.kind() == Kind::cell_moment ||
                           (dim == 3 && functional.kind() == Kind::face_mean);
      compute(0);
    }

    static bool
    serves(const FiniteElement<dim> &element)
    {
      const auto functionals = functionals_of(element);
      return functionals && !SampledFunctionals<dim>(*functionals, QGauss<1>(1))
                               .needs_gradients();
    }

    /**
     * Those of the last cell, or at first of the reference cell. They are
     * indexed by the field within the vertex, and by the DoF.
     */
    const std::vector<std::vector<double>> &
    get_columns() const
    {
      return columns;
    }

    /**
     * Without the geometry, the moments over the cell are not right.
     */
    const std::vector<std::vector<double>> &
    on(const typename Triangulation<dim>::cell_iterator &cell,
       const bool                                        with_geometry = true)
    {
      const bool is_new = with_geometry && depends_on_cell;
      if (is_new)
        sampled.reinit(geometry(cell));
      if (const unsigned int reversed = sampled.reversal().mask_of(cell);
          is_new || computed_for != reversed)
        compute(reversed);
      return columns;
    }

    static constexpr unsigned int n_vertices =
      GeometryInfo<dim>::vertices_per_cell;

    const std::vector<DoFFunctional<dim>> functionals;
    const std::vector<double>             null_vector;
    const unsigned int                    n_fields;

    /// Whether a linear function's DoFs need more than its vertex values.
    bool depends_on_cell = false;

  private:
    void
    compute(const unsigned int reversed)
    {
      const auto hat = GeometryInfo<dim>::d_linear_shape_function;
      for (unsigned int v = 0; v < n_vertices; ++v)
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
    }

    SampledFunctionals<dim>          sampled;
    const GeometryReader<dim>        geometry;
    std::vector<std::vector<double>> columns;
    unsigned int                     computed_for = 0;
  };
} // namespace ncfe::internal

#endif
