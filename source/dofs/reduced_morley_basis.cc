#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/reduced_morley.h>
#include <ncfe/fe/fe_quad_morley.h>

#include <boost/pending/disjoint_sets.hpp>

namespace ncfe
{
  namespace
  {
    using PatchCell = DoFHandler<2>::active_cell_iterator;

    void
    require_for_basis(const bool condition, const std::string &finding)
    {
      AssertThrow(condition,
                  ExcMessage("The explicit basis of the reduced Morley space "
                             "does not hold here: " +
                             finding + ". Use SolverReducedMorley."));
    }

    void
    require_simple_grid(const Triangulation<2> &tria)
    {
      require_for_basis(internal::n_ranks(internal::communicator_of(tria)) == 1,
                        "the mesh is spread over several ranks");
      require_for_basis(tria.get_periodic_face_map().empty(),
                        "the mesh is periodic");

      // Euler's formula counts the holes.
      boost::disjoint_sets_with_storage<> pieces(tria.n_vertices());
      long              n_holes = -static_cast<long>(tria.n_active_cells());
      std::vector<bool> is_counted(tria.n_raw_lines());
      for (const auto &cell : tria.active_cell_iterators())
        {
          const auto r = cell->vertex(1) - cell->vertex(0);
          const auto s = cell->vertex(2) - cell->vertex(0);
          require_for_basis(std::abs(r * s) < 1e-9 * r.norm() * s.norm() &&
                              cell->vertex(3).distance(cell->vertex(1) + s) <
                                1e-9 * cell->diameter(),
                            "the cell at " +
                              internal::describe(cell->center()) +
                              " is no rectangle");

          for (const auto &face : cell->face_iterators())
            if (!is_counted[face->index()])
              {
                require_for_basis(!face->has_children(),
                                  "the mesh has hanging nodes");
                is_counted[face->index()] = true;
                const auto a = pieces.find_set(face->vertex_index(0)),
                           b = pieces.find_set(face->vertex_index(1));
                a == b ? void(++n_holes) : pieces.link(a, b);
              }
        }
      require_for_basis(n_holes == 0, "the domain has a hole");
    }

    /**
     * The quadratic B-spline across three columns of cells.
     */
    class PatchSpline
    {
    public:
      PatchSpline(const PatchCell           &center,
                  const unsigned int         direction,
                  const std::set<PatchCell> &patch)
        : origin(center->vertex(0))
        , axis(center->vertex(1 << direction) - origin)
      {
        for (const PatchCell &cell : patch)
          for (const unsigned int v : cell->vertex_indices())
            {
              first = std::min(first, coordinate(cell->vertex(v)));
              last  = std::max(last, coordinate(cell->vertex(v)));
            }
      }

      /**
       * The value and the gradient at a vertex.
       */
      std::pair<double, Tensor<1, 2>>
      at(const Point<2> &vertex) const
      {
        const double t = coordinate(vertex);
        if (t < first / 2 || t > (1 + last) / 2)
          return {};
        const Tensor<1, 2> slope = 2 / axis.norm_square() * axis;
        if (t < 0.5)
          return {-first / (1 - first), slope / (1 - first)};
        return {(last - 1) / last, -slope / last};
      }

    private:
      /// The middle column is [0,1].
      double
      coordinate(const Point<2> &point) const
      {
        return (point - origin) * axis / axis.norm_square();
      }

      const Point<2>     origin;
      const Tensor<1, 2> axis;
      double             first = 0, last = 1;
    };

    std::map<types::global_dof_index, double>
    patch_function(const PatchCell &center, const std::set<PatchCell> &patch)
    {
      const PatchSpline X(center, 0, patch), Y(center, 1, patch);

      std::map<types::global_dof_index, double> values;
      for (const PatchCell &cell : patch)
        for (const auto &face : cell->face_iterators())
          {
            const Tensor<1, 2> edge = face->vertex(1) - face->vertex(0);
            Tensor<1, 2>       mean_gradient;
            for (const unsigned int v : {0, 1})
              {
                const auto [x, dx] = X.at(face->vertex(v));
                const auto [y, dy] = Y.at(face->vertex(v));
                mean_gradient += (y * dx + x * dy) / 2;
                if (x * y != 0)
                  values[face->vertex_dof_index(v, 0)] = x * y;
              }
            if (mean_gradient.norm_square() > 0)
              values[face->dof_index(0)] =
                mean_gradient * cross_product_2d(edge) / edge.norm();
          }
      return values;
    }
  } // namespace



  void
  make_reduced_morley_basis(const DoFHandler<2>  &dof_handler,
                            SparsityPattern      &pattern,
                            SparseMatrix<double> &basis)
  {
    internal::require_morley(dof_handler, "The reduced Morley space");
    require_simple_grid(dof_handler.get_triangulation());

    std::vector<std::vector<PatchCell>> around(
      dof_handler.get_triangulation().n_vertices());
    for (const PatchCell &cell : dof_handler.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        around[cell->vertex_index(v)].push_back(cell);

    std::vector<bool> is_on_boundary(around.size());
    for (const PatchCell &cell : dof_handler.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          is_on_boundary[face->vertex_index(0)] =
            is_on_boundary[face->vertex_index(1)] = true;

    std::vector<std::map<types::global_dof_index, double>> columns;
    for (const PatchCell &cell : dof_handler.active_cell_iterators())
      {
        std::set<PatchCell> patch;
        bool                is_inner = true;
        for (const unsigned int v : cell->vertex_indices())
          {
            const unsigned int index = cell->vertex_index(v);
            is_inner                 = is_inner && !is_on_boundary[index];
            patch.insert(around[index].begin(), around[index].end());
          }
        if (is_inner)
          columns.push_back(patch_function(cell, patch));
      }
    require_for_basis(!columns.empty(), "every cell touches the boundary");

    DynamicSparsityPattern entries(dof_handler.n_dofs(), columns.size());
    for (unsigned int j = 0; j < columns.size(); ++j)
      for (const auto &[i, value] : columns[j])
        entries.add(i, j);
    basis.clear();
    pattern.copy_from(entries);
    basis.reinit(pattern);
    for (unsigned int j = 0; j < columns.size(); ++j)
      for (const auto &[i, value] : columns[j])
        basis.set(i, j, value);
  }
} // namespace ncfe
