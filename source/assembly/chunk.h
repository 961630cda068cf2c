#ifndef ncfe_source_assembly_chunk_h
#define ncfe_source_assembly_chunk_h

#include <ncfe/fe/components.h>
#include <ncfe/kernels/elliptic_chunk.h>

#include "elliptic_form.h"

namespace ncfe::internal
{
  /**
   * A coefficient's values on a chunk.
   */
  template <int dim>
  class CoefficientRows
  {
  public:
    CoefficientRows(const Coefficient<dim> &coefficient,
                    const char             *name,
                    const unsigned int      n_q_points)
      : coefficient(coefficient)
      , name(name)
      , n_components(coefficient.n_components())
      , rows(std::size_t(n_components) * (varies() ? n_q_points : 1))
    {
      if (!varies())
        evaluate(std::vector<Point<dim>>(chunk_size));
    }

    bool
    varies() const
    {
      return !coefficient.is_constant();
    }

    /**
     * The points of the chunk's first cell come first.
     */
    void
    evaluate(const std::vector<Point<dim>> &points)
    {
      coefficient.evaluate(points, name, values);
      for (std::size_t c = 0; c * rows.size() < values.size(); ++c)
        for (std::size_t row = 0; row < rows.size(); ++row)
          rows[row].cell[c] = values[c * rows.size() + row];
    }

    ChunkCoefficient
    view() const
    {
      return {coefficient.is_zero() ? nullptr : rows.data(),
              varies() ? n_components : 0,
              n_components};
    }

  private:
    const Coefficient<dim> &coefficient;
    const char             *name;
    const unsigned int      n_components;
    std::vector<ChunkRow>   rows;
    std::vector<double>     values;
  };



  /**
   * The input and output of the kernel, for one chunk after the other.
   */
  template <int dim>
  class Chunk
  {
  public:
    Chunk(const EllipticForm<dim> &form, const Coefficient<dim> &load)
      : form(form)
      , geometry(*form.mapping)
      , follows_mesh(geometry.follows_mesh())
      , is_piecewise(has_pieces(form.dof_handler->get_fe()))
      , n_dofs(form.dof_handler->get_fe().n_dofs_per_cell())
      , coefficients{{{form.diffusion, "diffusion", form.n_points()},
                      {form.reaction, "reaction", form.n_points()},
                      {load, "load", form.n_points()},
                      {form.rigidity, "rigidity", form.n_points()}}}
      , matrix(packed_index(n_dofs, 0))
      , vector(n_dofs)
    {
      // With constant coefficients, every rule of degree two gives the same.
      if (is_piecewise && form.diffusion.is_constant() &&
          form.reaction.is_zero() && load.is_constant())
        quadrature = midpoints_of_triangles();
      else
        for (unsigned int q = 0; q < form.quadrature.size(); ++q)
          {
            const auto xi =
              MultilinearCell<dim>::reference_point(form.quadrature.point(q));
            quadrature.push_back({{{xi[0], xi[1], xi[dim - 1]}},
                                  (1 << dim) * form.quadrature.weight(q)});
          }
    }

    /**
     * @p cells answers iterator() and vertex_indices() as a CellTable does.
     */
    template <typename Cells>
    void
    integrate(const ClosedForm  &basis,
              EllipticKernel    &kernel,
              const Cells       &cells,
              const std::size_t  first,
              const unsigned int n_cells)
    {
      gather_vertices(cells, first, n_cells);
      const auto run = [&](const CellRule *rule_to_place) {
        kernel(basis,
               {quadrature.data(),
                form.cell_quadrature ?
                  form.n_points() :
                  static_cast<unsigned int>(quadrature.size()),
                vertices.data(),
                coefficients[0].view(),
                coefficients[1].view(),
                coefficients[2].view(),
                coefficients[3].view(),
                form.poisson_ratio,
                matrix.data(),
                vector.data(),
                &regularity,
                &condition,
                form.cell_quadrature ? &placed_rule : nullptr,
                rule_to_place});

        // The scalar check has the message.
        for (unsigned int c = 0; c < n_cells; ++c)
          if (!(regularity.cell[c] > 0))
            geometry(cells.iterator(first + c));
      };

      if (form.cell_quadrature)
        run(&form.cell_quadrature->get_rule());
      evaluate_coefficients(n_cells);
      run(nullptr);
    }

    /**
     * Whether the results for this cell are void.
     */
    bool
    needs_fallback(const unsigned int c) const
    {
      return form.cell_quadrature ?
               is_unusable(form.cell_quadrature->get_rule(),
                           placed_rule.fault.cell[c]) :
               !(condition.cell[c] <= HuZhangForm::largest_condition);
    }

    const ChunkRow *
    matrix_rows() const
    {
      return matrix.data();
    }

    /**
     * Does to a cell what AffineConstraints does for DoFs that are fixed at
     * zero. Returns false, and does nothing, if it needs more than that.
     */
    bool
    eliminate(const unsigned int c, const std::uint32_t fixed)
    {
      for (unsigned int i = 0; i < n_dofs; ++i)
        if ((fixed >> i) & 1 && !(matrix[packed_index(i, i)].cell[c] > 0))
          return false;
      for (unsigned int i = 0; i < n_dofs; ++i)
        if ((fixed >> i) & 1)
          {
            vector[i].cell[c] = 0;
            for (unsigned int j = 0; j < n_dofs; ++j)
              matrix[packed_index(i, j)].cell[c] *= i == j;
          }
      return true;
    }

    const double *
    vector_entries(const unsigned int i) const
    {
      return vector[i].cell;
    }

  private:
    /**
     * The midpoints of the four triangles' edges. The piecewise elements are
     * C1, so one evaluation serves both sides of a diagonal.
     */
    static std::vector<QuadraturePoint>
    midpoints_of_triangles()
    {
      std::vector<QuadraturePoint> rule;
      for (const double side : {-1., 1.})
        rule.insert(rule.end(),
                    {{{{side, 0., 0.}}, 1. / 3},
                     {{{0., side, 0.}}, 1. / 3},
                     {{{side / 2, -0.5, 0.}}, 1. / 3, true},
                     {{{side / 2, 0.5, 0.}}, 1. / 3, true}});
      return rule;
    }

    template <typename Cells>
    void
    gather_vertices(const Cells       &cells,
                    const std::size_t  first,
                    const unsigned int n_cells)
    {
      const auto store = [this](const unsigned int c, const auto &vertex) {
        for (unsigned int v = 0; v < 1 << dim; ++v)
          for (unsigned int d = 0; d < dim; ++d)
            vertices[dim * v + d].cell[c] = vertex(v)[d];
      };

      const Point<dim> *mesh_vertices =
        form.dof_handler->get_triangulation().get_vertices().data();
      for (unsigned int c = 0; c < n_cells; ++c)
        if (follows_mesh)
          {
            const auto &indices = cells.vertex_indices(first + c);
            store(c, [&](const unsigned int v) -> const Point<dim> & {
              return mesh_vertices[indices[v]];
            });
          }
        else
          {
            const auto cell = geometry(cells.iterator(first + c));
            store(c, [&](const unsigned int v) {
              return cell.real_point(GeometryInfo<dim>::unit_cell_vertex(v));
            });
          }

      // Spare lanes repeat a cell, so that they raise no floating-point
      // exception.
      for (ChunkRow &row : vertices)
        std::fill(row.cell + n_cells, row.cell + chunk_size, row.cell[0]);
    }

    void
    evaluate_coefficients(const unsigned int n_cells)
    {
      points.clear();
      for (CoefficientRows<dim> &coefficient : coefficients)
        if (coefficient.varies())
          {
            if (points.empty())
              form.cell_quadrature ? copy_placed_points(n_cells) :
                                     compute_points(n_cells);
            coefficient.evaluate(points);
          }
    }

    void
    copy_placed_points(const unsigned int n_cells)
    {
      for (unsigned int c = 0; c < n_cells; ++c)
        for (unsigned int q = 0; q < form.n_points(); ++q)
          {
            Point<dim> &point = points.emplace_back();
            for (unsigned int d = 0; d < 2; ++d)
              point[d] = placed_rule.real_points[q][d].cell[c];
          }
    }

    void
    compute_points(const unsigned int n_cells)
    {
      for (unsigned int c = 0; c < n_cells; ++c)
        {
          typename MultilinearCell<dim>::Vertices corners;
          for (unsigned int k = 0; k < vertices.size(); ++k)
            corners[k / dim][k % dim] = vertices[k].cell[c];
          const MultilinearCell<dim> cell(corners);
          const auto                 add = [&](const auto &point) {
            std::copy_n(point.begin(), dim, &points.emplace_back()[0]);
          };
          if (!is_piecewise)
            for (const QuadraturePoint &q : quadrature)
              add(cell.point(q.reference_point<dim>()));
          else if constexpr (dim == 2)
            {
              const CrissCrossCell<> triangles(cell);
              for (const QuadraturePoint &q : quadrature)
                add(cell.from_midline(triangles.midline_point(
                  locate_in_square(q.reference_point<2>()))));
            }
        }
    }

    const EllipticForm<dim>  &form;
    const GeometryReader<dim> geometry;
    const bool                follows_mesh, is_piecewise;
    const unsigned int        n_dofs;

    std::vector<QuadraturePoint>        quadrature;
    std::vector<Point<dim>>             points;
    std::array<CoefficientRows<dim>, 4> coefficients;
    std::vector<ChunkRow>               matrix, vector;
    std::array<ChunkRow, (dim << dim)>  vertices{};
    ChunkRow                            regularity{}, condition{};
    ChunkRule                           placed_rule{};
  };
} // namespace ncfe::internal

#endif
