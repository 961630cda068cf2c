#include <ncfe/fe/components.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/gauss_point_relation.h>

#include "serial_problem.h"

namespace ncfe::tables
{
  namespace
  {
    Jet<2>
    hu_zhang_solution(const Jet<2> &x, const Jet<2> &y)
    {
      const Jet<2> cube = x * x * x;
      return 16. * (x - cube * cube) * (y - y * y);
    }



    /**
     * The paper's cellwise interpolation on a mesh of squares: at the Gauss
     * points of the edges, and at some points inside.
     */
    class PointInterpolation
    {
    public:
      PointInterpolation(const SerialProblem         &problem,
                         const std::vector<Point<2>> &interior)
        : values(problem.dof_handler.get_fe(),
                 points_for(problem.dof_handler.get_fe(), interior),
                 update_values | update_quadrature_points)
      {
        // A frame can do without its first function.
        const unsigned int n = values.n_quadrature_points;
        values.reinit(problem.dof_handler.begin_active());
        inverse.reinit(n, n);
        for (unsigned int q = 0; q < n; ++q)
          for (unsigned int k = 0; k < n; ++k)
            inverse(q, k) = values.shape_value(values.dofs_per_cell - n + k, q);
        inverse.gauss_jordan();
      }

      template <typename Field>
      Vector<double>
      operator()(const DoFHandler<2>::active_cell_iterator &cell,
                 const Field                               &field)
      {
        values.reinit(cell);
        Vector<double> dofs(values.dofs_per_cell);
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const double value = field(values.quadrature_point(q));
            for (unsigned int k = 0; k < inverse.m(); ++k)
              dofs[dofs.size() - inverse.m() + k] += inverse(k, q) * value;
          }
        return dofs;
      }

    private:
      static Quadrature<2>
      points_for(const FiniteElement<2>      &fe,
                 const std::vector<Point<2>> &interior)
      {
        const unsigned int m      = element_traits(fe).complete_degree;
        auto               points = GaussPointRelation(m).points;
        // The relation gives the value at the midpoint of the top edge.
        if (element_traits(fe).is_frame)
          points.erase(points.end() - (m + 1) / 2);
        points.insert(points.end(), interior.begin(), interior.end());
        return points;
      }

      FEValues<2>        values;
      FullMatrix<double> inverse;
    };



    /**
     * The norms of the interpolant minus the solution for the interpolated
     * load.
     */
    Errors
    distance_from_interpolant(SerialProblem               &problem,
                              const Solution              &u,
                              const std::vector<Point<2>> &interior)
    {
      const FiniteElement<2> &fe = problem.dof_handler.get_fe();
      PointInterpolation      interpolate(problem, interior);

      // All cells have the same matrices.
      FEValues<2> values(fe,
                         default_quadrature(fe),
                         update_values | update_gradients | update_JxW_values);
      values.reinit(problem.dof_handler.begin_active());
      FullMatrix<double> mass(values.dofs_per_cell),
        stiffness(values.dofs_per_cell);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            {
              mass(i, j) += values.shape_value(i, q) *
                            values.shape_value(j, q) * values.JxW(q);
              stiffness(i, j) += values.shape_grad(i, q) *
                                 values.shape_grad(j, q) * values.JxW(q);
            }

      Vector<double>                       local(values.dofs_per_cell);
      std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
      for (const auto &cell : problem.dof_handler.active_cell_iterators())
        {
          mass.vmult(local, interpolate(cell, [&](const Point<2> &p) {
                       return -u.laplacian(p);
                     }));
          cell->get_dof_indices(dofs);
          problem.constraints.distribute_local_to_global(
            stiffness, local, dofs, problem.matrix, problem.rhs);
        }

      // A frame's coefficients do not cancel, so the functions are subtracted.
      const Vector<double> solution = problem.solve();
      Errors               squares  = {};
      for (const auto &cell : problem.dof_handler.active_cell_iterators())
        {
          cell->get_dof_values(solution, local);
          local -=
            interpolate(cell, [&](const Point<2> &p) { return u.value(p); });
          for (const unsigned int q : values.quadrature_point_indices())
            {
              double       value = 0;
              Tensor<1, 2> gradient;
              for (const unsigned int i : values.dof_indices())
                {
                  value += local[i] * values.shape_value(i, q);
                  gradient += local[i] * values.shape_grad(i, q);
                }
              squares[0] += value * value * values.JxW(q);
              squares[1] += gradient.norm_square() * values.JxW(q);
            }
        }
      return {{std::sqrt(squares[0]), std::sqrt(squares[1])}};
    }



    Errors
    true_errors(SerialProblem &problem, const Solution &u)
    {
      const QGauss<2>      rule(problem.dof_handler.get_fe().degree + 6);
      EllipticAssembler<2> assembler(problem.dof_handler,
                                     problem.constraints,
                                     rule);
      assembler.set_load([&](const Point<2> &p) { return -u.laplacian(p); });
      assembler.assemble(problem.matrix, problem.rhs);
      return problem.errors(problem.solve(), u, rule);
    }



    /**
     * @p interior holds the paper's points in the unit cell, if they are known.
     */
    Table
    hu_zhang_table(const unsigned int                          number,
                   const std::string                          &element,
                   const std::optional<std::vector<Point<2>>> &interior,
                   const std::vector<Errors>                  &printed)
    {
      const auto     fe = make_element<2>(element);
      const Solution u(hu_zhang_solution);
      Table          table{
        "hu-zhang-" + std::to_string(number),
        element +
          (interior ?
                      "; the interpolant minus the solution for the interpolated load." :
                      "; ours are true errors, so only the orders compare.")};
      for (unsigned int level = 0; level < printed.size(); ++level)
        {
          SerialProblem problem(*fe, {MeshFamily::uniform, level}, true);
          table.rows.push_back(
            {1u << level,
             problem.dimension(),
             interior ? distance_from_interpolant(problem, u, *interior) :
                        true_errors(problem, u),
             printed[level]});
        }
      return table;
    }
  } // namespace



  std::vector<Table>
  hu_zhang()
  {
    const std::vector<Point<2>> none,
      three = {{0.5, 0.25}, {0.5, 0.5}, {0.75, 0.5}};
    std::vector<Point<2>> ten;
    for (unsigned int i = 1; i < 5; ++i)
      for (unsigned int j = 1; i + j <= 5; ++j)
        ten.emplace_back(i / 8., j / 8.);

    return {hu_zhang_table(1,
                           "FE_HuZhangPointParametric(3)",
                           none,
                           {{{0, 0}},
                            {{0.172089821, 1.15734862}},
                            {{0.012510804, 0.16038663}},
                            {{0.000823397, 0.02155950}},
                            {{0.000052434, 0.00280349}},
                            {{0.000003300, 0.00035752}},
                            {{0.000000207, 0.00004514}},
                            {{0.000000013, 0.00000567}}}),
            hu_zhang_table(2,
                           "FE_HuZhangParametric(4)",
                           {},
                           {{{1.520882827023, 10.1100205010}},
                            {{0.073186215065, 0.9404045783}},
                            {{0.002467158503, 0.0655417961}},
                            {{0.000078057209, 0.0042062381}},
                            {{0.000002441049, 0.0002645249}},
                            {{0.000000076219, 0.0000165552}},
                            {{0.000000002381, 0.0000010349}}}),
            hu_zhang_table(3,
                           "FE_HuZhangParametric_XYm(5)",
                           three,
                           {{{0.162340154, 0.94025897}},
                            {{0.003652811, 0.05082935}},
                            {{0.000061390, 0.00176166}},
                            {{0.000000983, 0.00005729}},
                            {{0.000000016, 0.00000182}},
                            {{0, 0.00000006}}}),
            hu_zhang_table(4,
                           "FE_HuZhangPointParametric(5)",
                           three,
                           {{{0.160588210, 0.93096655}},
                            {{0.003712721, 0.05204506}},
                            {{0.000062480, 0.00180745}},
                            {{0.000000999, 0.00005869}},
                            {{0.000000016, 0.00000186}},
                            {{0, 0.00000006}}}),
            hu_zhang_table(5,
                           "FE_HuZhangParametric(6)",
                           {},
                           {{{0.051014969254, 0.4290029114}},
                            {{0.000428314992, 0.0080196383}},
                            {{0.000003402349, 0.0001296547}},
                            {{0.000000026614, 0.0000020505}},
                            {{0.000000000209, 0.0000000322}},
                            {{0.000000000021, 0.0000000012}}}),
            hu_zhang_table(6,
                           "FE_HuZhangParametric_XYm(7)",
                           ten,
                           {{{0.012193263916, 0.1177979140}},
                            {{0.000046859707, 0.0009292948}},
                            {{0.000000182695, 0.0000072707}},
                            {{0.000000000839, 0.0000000571}}})};
  }
} // namespace ncfe::tables
