#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_partner.h>
#include <ncfe/numerics/indicators.h>
#include <ncfe/numerics/plate_error_estimator.h>

#include "../assembly/face_layout.h"

namespace ncfe
{
  class PlateErrorEstimator::Worker
  {
  public:
    using Cell  = Triangulation<2>::cell_iterator;
    using Faces = internal::FaceLayout<2>;

    Worker(const PlateErrorEstimator    &problem,
           const internal::VectorReader &solution)
      : problem(problem)
      , states(problem.dof_handler->get_triangulation().n_active_cells())
    {
      for (const auto &cell : problem.dof_handler->active_cell_iterators())
        if (!cell->is_artificial())
          states[cell->active_cell_index()] = state_of(cell, solution);
    }

    void
    add_terms(std::vector<double> &squares)
    {
      const internal::CellLayout<2> cells(
        problem.dof_handler->get_triangulation(),
        internal::CellLayout<2>::Content::with_ghost_cells);
      for (std::size_t c = 0; c < cells.size(); ++c)
        squares[cells[c]->active_cell_index()] = cell_terms(cells[c]);

      for (const Faces &faces :
           {Faces::boundary(cells), Faces::interior(cells)})
        for (const auto &face : faces.faces)
          {
            // A clamped inner face parts its two sides.
            const Cell         cell = cells[face.cells[0]];
            const unsigned int f    = faces.groups[face.group].face_no[0];
            const auto         support =
              problem.supports.find(boundary_id_of(cell->face(f)));
            const bool is_held =
              support != problem.supports.end() &&
              (cell->at_boundary(f) ? !cell->has_periodic_neighbor(f) :
                                      support->second.holds_slope);
            if (is_held != (faces.n_sides == 1))
              continue;

            const double square = is_held ?
                                    boundary_term(cell, f, support->second) :
                                    jumps(cell, f, cells[face.cells[1]]);
            for (unsigned int side = 0; side < faces.n_sides; ++side)
              if (face.cells[side] < cells.size())
                squares[cells[face.cells[side]]->active_cell_index()] += square;
          }
    }

  private:
    /**
     * The Hessian is affine on a cell.
     */
    struct State
    {
      Tensor<2, 2>
      hessian_at(const Point<2> &point) const
      {
        return hessian + (point - center) * derivative;
      }

      Point<2>     center;
      Tensor<2, 2> hessian;
      Tensor<3, 2> derivative;
      double       rigidity = 0;
    };

    State
    state_of(const DoFHandler<2>::active_cell_iterator &cell,
             const internal::VectorReader              &solution)
    {
      const CellGeometry<2>         shape = geometry(cell);
      const Point<2>                middle(0.5, 0.5);
      const std::array<Point<2>, 3> points = {{middle, {1., 0.5}, {0.5, 1.}}};
      basis.evaluate(shape,
                     make_array_view(points.begin(), points.end()),
                     {nullptr, nullptr, &hessians},
                     internal::reversed_edges(cell));

      std::array<double, 8> u{};
      cell->get_dof_indices(dofs);
      solution(dofs, u.data());
      std::array<Tensor<2, 2>, 3> H;
      for (unsigned int q = 0; q < points.size(); ++q)
        for (unsigned int i = 0; i < u.size(); ++i)
          H[q] += u[i] * hessians(i, q);

      State              state{shape.real_point(middle), H[0], {}};
      const Tensor<2, 2> inverse = invert(shape.jacobian(middle));
      for (unsigned int d = 0; d < 2; ++d)
        state.derivative += outer_product(inverse[d], 2 * (H[1 + d] - H[0]));

      problem.rigidity.evaluate({state.center}, "rigidity", rigidity);
      state.rigidity = rigidity[0];
      AssertThrow(state.rigidity > 0,
                  ExcMessage("The rigidity is not positive at " +
                             internal::describe(state.center) + "."));
      return state;
    }

    double
    cell_terms(const Cell &cell)
    {
      const State          &state = states[cell->active_cell_index()];
      const CellGeometry<2> shape = geometry(cell);
      std::vector<Point<2>> points(cell_rule.size());
      for (unsigned int q = 0; q < points.size(); ++q)
        points[q] = shape.real_point(cell_rule.point(q));
      problem.rigidity.evaluate(points, "rigidity", rigidity);
      problem.load.evaluate(points, "load", load);

      const double area = internal::measure_of<2>(cell);
      double       sum  = 0;
      Tensor<2, 2> integral;
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          const double JxW = cell_rule.weight(q) *
                             determinant(shape.jacobian(cell_rule.point(q)));
          const Tensor<2, 2> moment =
            rigidity[q] * state.hessian_at(points[q]) -
            state.rigidity * state.hessian;
          integral += JxW * moment;
          sum += JxW * (moment.norm_square() +
                        Utilities::fixed_power<2>(area * load[q] / 10));
        }
      return std::max(0., sum - integral.norm_square() / area) / state.rigidity;
    }

    /**
     * The integral of @p integrand over a face, times its length. It gets a
     * point and the unit tangent.
     */
    template <typename Integrand>
    double
    over_face(const Cell        &cell,
              const unsigned int f,
              const Integrand   &integrand)
    {
      const Point<2>     start = cell->face(f)->vertex(0);
      const Tensor<1, 2> edge  = cell->face(f)->vertex(1) - start;
      double             mean  = 0;
      for (unsigned int q = 0; q < face_rule.size(); ++q)
        mean +=
          face_rule.weight(q) *
          integrand(start + face_rule.point(q)[0] * edge, edge / edge.norm());
      return mean * edge.norm_square();
    }

    double
    jumps(const Cell &cell, const unsigned int f, const Cell &neighbor)
    {
      const Tensor<1, 2> shift = cell->at_boundary(f) ?
                                   internal::periodic_partner(cell, f).first :
                                   Tensor<1, 2>();
      const State       &a     = states[cell->active_cell_index()],
                  &b           = states[neighbor->active_cell_index()];
      return std::min(a.rigidity, b.rigidity) / 2 *
             over_face(cell, f, [&](const Point<2> &x, const Tensor<1, 2> &t) {
               return ((a.hessian_at(x) - b.hessian_at(x + shift)) * t)
                 .norm_square();
             });
    }

    double
    boundary_term(const Cell        &cell,
                  const unsigned int f,
                  const Support     &support)
    {
      const State       &state = states[cell->active_cell_index()];
      const Function<2> &g     = *support.data;

      // Differences need no more of the data than interpolation does.
      const double step = 0.1 * cell->face(f)->measure();
      return state.rigidity *
             over_face(cell, f, [&](const Point<2> &x, const Tensor<1, 2> &t) {
               const Point<2>     before = x - step * t, after = x + step * t;
               const Tensor<1, 2> own = state.hessian_at(x) * t;
               if (support.holds_slope)
                 {
                   const Tensor<1, 2> miss =
                     own -
                     (g.gradient(after) - g.gradient(before)) / (2 * step);
                   return support.holds_value ? miss.norm_square() :
                                                Utilities::fixed_power<2>(
                                                  miss * cross_product_2d(t));
                 }
               return Utilities::fixed_power<2>(
                 own * t - (g.value(after) - 2 * g.value(x) + g.value(before)) /
                             (step * step));
             });
    }

    const PlateErrorEstimator &problem;
    std::vector<State>         states;

    const QGauss<2>                   cell_rule{2};
    const QGauss<1>                   face_rule{2};
    const internal::GeometryReader<2> geometry{internal::linear_mapping<2>()};
    const FE_QuadMorley<2>            fe;
    internal::BasisEvaluator<2>       basis{fe};

    Table<2, Tensor<2, 2>>               hessians{8, 3};
    std::vector<types::global_dof_index> dofs =
      std::vector<types::global_dof_index>(8);
    std::vector<double> rigidity, load;
  };



  double
  PlateErrorEstimator::run(const internal::VectorReader &solution,
                           Vector<float>                &indicators) const
  {
    internal::require_morley(*dof_handler, "PlateErrorEstimator");
    AssertThrow(rigidity.n_components() == 1 && load.n_components() == 1,
                ExcMessage("Give a scalar rigidity and load."));

    std::vector<double> squares(
      dof_handler->get_triangulation().n_active_cells());
    internal::throw_on_all_ranks(internal::communicator_of(*dof_handler),
                                 [&]() {
                                   Worker(*this, solution).add_terms(squares);
                                 });
    return internal::write_indicators(squares,
                                      internal::communicator_of(*dof_handler),
                                      indicators);
  }
} // namespace ncfe
