#include <ncfe/fe/fe_piecewise_p2.h>

#include "serial_problem.h"

namespace ncfe::tables
{
  namespace
  {
    /**
     * A wave with the phase zero for the sine, and 1/4 for the cosine.
     */
    template <unsigned int quarters>
    Jet<2>
    wave_times_quintic(const Jet<2> &x, const Jet<2> &y)
    {
      const auto wave = [](const Jet<2> &z) {
        const Jet<2> angle = 2 * numbers::PI * (z + quarters / 4.);
        return angle.chain(std::sin(angle.value),
                           std::cos(angle.value),
                           -std::sin(angle.value));
      };
      return wave(x) * wave(y) * (x * x * x - y * y * y * (y - x * x));
    }



    void
    add_boundary_terms(const Solution &u,
                       const double    beta,
                       SerialProblem  &problem)
    {
      const FiniteElement<2>              &fe = problem.dof_handler.get_fe();
      FEFaceValues<2>                      values(fe,
                             QGauss<1>(3),
                             update_values | update_quadrature_points |
                               update_normal_vectors | update_JxW_values);
      FullMatrix<double>                   matrix(values.dofs_per_cell);
      Vector<double>                       rhs(values.dofs_per_cell);
      std::vector<types::global_dof_index> dofs(values.dofs_per_cell);

      for (const auto &cell : problem.dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
            {
              values.reinit(cell, f);
              matrix = 0;
              rhs    = 0;
              for (const unsigned int q : values.quadrature_point_indices())
                {
                  const Point<2> &x = values.quadrature_point(q);
                  const double    g =
                    u.gradient(x) * values.normal_vector(q) + beta * u.value(x);
                  for (const unsigned int i : values.dof_indices())
                    {
                      const double v = values.shape_value(i, q) * values.JxW(q);
                      rhs(i) += g * v;
                      for (const unsigned int j : values.dof_indices())
                        matrix(i, j) += beta * values.shape_value(j, q) * v;
                    }
                }
              cell->get_dof_indices(dofs);
              problem.constraints.distribute_local_to_global(
                matrix, rhs, dofs, problem.matrix, problem.rhs);
            }
    }



    /**
     * Without @p beta, the condition is Dirichlet's.
     */
    Table
    kim_table(Table                       table,
              const std::optional<double> beta,
              const std::vector<Errors>  &printed)
    {
      const FE_PiecewiseP2<2> fe;
      const Solution u(beta ? wave_times_quintic<1> : wave_times_quintic<0>);
      table.caption += "; -Laplace u + u = f with FE_PiecewiseP2. The paper's "
                       "random meshes are not ours.";

      DistortedGrid grid{MeshFamily::random, 2};
      grid.amplitude = 0.2499;
      for (const Errors &paper : printed)
        {
          SerialProblem        problem(fe, grid, !beta);
          EllipticAssembler<2> assembler(problem.dof_handler,
                                         problem.constraints);
          assembler.set_reaction(1.);
          assembler.set_load(
            [&](const Point<2> &p) { return u.value(p) - u.laplacian(p); });
          assembler.assemble(problem.matrix, problem.rhs);
          if (beta)
            add_boundary_terms(u, *beta, problem);

          table.rows.push_back(
            {1u << grid.refinements++,
             problem.dimension(),
             problem.errors(problem.solve(), u, default_quadrature(fe)),
             paper});
        }
      return table;
    }
  } // namespace



  std::vector<Table>
  kim_et_al()
  {
    return {kim_table({"kim-1", "Robin"},
                      1.,
                      {{{0.108139e-1, 0.368472}},
                       {{0.174690e-2, 0.108033}},
                       {{0.234655e-3, 0.275774e-1}},
                       {{0.320626e-4, 0.720034e-2}},
                       {{0.400834e-5, 0.179782e-2}},
                       {{0.500288e-6, 0.448901e-3}}}),
            kim_table({"kim-2", "Neumann"},
                      0.,
                      {{{0.110603e-1, 0.367487}},
                       {{0.175355e-2, 0.107900}},
                       {{0.234800e-3, 0.275582e-1}},
                       {{0.320650e-4, 0.719831e-2}},
                       {{0.400822e-5, 0.179756e-2}},
                       {{0.500270e-6, 0.448870e-3}}}),
            kim_table({"kim-3", "Dirichlet"},
                      {},
                      {{{0.102292e-1, 0.358321}},
                       {{0.176445e-2, 0.107652}},
                       {{0.240300e-3, 0.282108e-1}},
                       {{0.318292e-4, 0.753306e-2}},
                       {{0.403027e-5, 0.187971e-2}},
                       {{0.503134e-6, 0.470513e-3}}})};
  }
} // namespace ncfe::tables
