#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>

#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/solvers/multigrid.h>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    using numbers::PI;

    struct SineProduct : Function<2>
    {
      double
      value(const Point<2> &p, const unsigned int = 0) const override
      {
        return std::sin(PI * p[0]) * std::sin(PI * p[1]);
      }

      Tensor<1, 2>
      gradient(const Point<2> &p, const unsigned int = 0) const override
      {
        return PI * Point<2>(std::cos(PI * p[0]) * std::sin(PI * p[1]),
                             std::sin(PI * p[0]) * std::cos(PI * p[1]));
      }

      SymmetricTensor<2, 2>
      hessian(const Point<2> &p, const unsigned int = 0) const override
      {
        const double twist = std::cos(PI * p[0]) * std::cos(PI * p[1]);
        return PI * PI * SymmetricTensor<2, 2>({-value(p), -value(p), twist});
      }

      double
      load(const Point<2> &p) const
      {
        return 4 * PI * PI * PI * PI * value(p);
      }
    };



    /**
     * The clamped unit square, from the coarse mesh to the solution.
     */
    struct ClampedSquare
    {
      ClampedSquare(const FiniteElement<2> &fe,
                    const unsigned int      n_coarse,
                    const unsigned int      refinements)
      {
        GridGenerator::subdivided_hyper_cube(tria, n_coarse);
        tria.refine_global(refinements);
        dof_handler.reinit(tria);
        dof_handler.distribute_dofs(fe);
        ncfe::interpolate_boundary_values(dof_handler, 0, exact, constraints);
        constraints.close();
        rhs.reinit(dof_handler.n_dofs());
        solution.reinit(rhs);
      }

      void
      make_matrix(const bool couples_neighbors)
      {
        DynamicSparsityPattern dynamic(dof_handler.n_dofs());
        if (couples_neighbors)
          DoFTools::make_flux_sparsity_pattern(dof_handler,
                                               dynamic,
                                               constraints,
                                               false);
        else
          DoFTools::make_sparsity_pattern(dof_handler,
                                          dynamic,
                                          constraints,
                                          false);
        pattern.copy_from(dynamic);
        matrix.reinit(pattern);
      }

      void
      solve_directly()
      {
        solution = rhs;
        SparseDirectUMFPACK().solve(matrix, solution);
        constraints.distribute(solution);
      }

      double
      hessian_error() const
      {
        FEValues<2>               values(dof_handler.get_fe(),
                           QGauss<2>(3),
                           update_hessians | update_quadrature_points |
                             update_JxW_values);
        std::vector<Tensor<2, 2>> hessians(values.n_quadrature_points);
        double                    sum = 0;
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            values.reinit(cell);
            values.get_function_hessians(solution, hessians);
            for (const unsigned int q : values.quadrature_point_indices())
              sum += (hessians[q] - exact.hessian(values.quadrature_point(q)))
                       .norm_square() *
                     values.JxW(q);
          }
        return std::sqrt(sum);
      }

      const SineProduct         exact;
      Triangulation<2>          tria;
      DoFHandler<2>             dof_handler;
      AffineConstraints<double> constraints;
      SparsityPattern           pattern;
      SparseMatrix<double>      matrix;
      Vector<double>            rhs, solution;
    };



    void
    solve_by_morley(ClampedSquare &plate, const bool is_direct)
    {
      PlateAssembler assembler(plate.dof_handler,
                               plate.constraints,
                               QGauss<2>(2));
      assembler.set_load(
        [&](const Point<2> &p) { return plate.exact.load(p); });
      if (is_direct)
        {
          plate.make_matrix(false);
          assembler.assemble(plate.matrix, plate.rhs);
          return plate.solve_directly();
        }

      assembler.assemble_rhs(plate.rhs);
      PreconditionMultigrid multigrid;
      multigrid.initialize(assembler);
      ReductionControl control(100, 0, 1e-8);
      SolverCG<Vector<double>>(control).solve(multigrid.system_matrix(),
                                              plate.solution,
                                              plate.rhs,
                                              multigrid);
      plate.constraints.distribute(plate.solution);
    }



    /**
     * Adds the terms in the jumps of the normal derivative. On the boundary
     * they impose the slope.
     */
    void
    add_penalty_terms(const FEInterfaceValues<2> &values,
                      const double                penalty,
                      ClampedSquare              &plate)
    {
      const unsigned int n = values.n_current_interface_dofs();
      FullMatrix<double> matrix(n, n);
      Vector<double>     rhs(n), jumps(n), bending(n);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const Tensor<1, 2> normal = values.get_normal_vectors()[q];
          const double       slope =
            values.at_boundary() ?
                    plate.exact.gradient(values.get_quadrature_points()[q]) * normal :
                    0;
          for (unsigned int i = 0; i < n; ++i)
            {
              jumps[i] = values.jump_in_shape_gradients(i, q) * normal;
              bending[i] =
                normal * values.average_of_shape_hessians(i, q) * normal;
            }
          for (unsigned int i = 0; i < n; ++i)
            {
              const double test =
                (penalty * jumps[i] - bending[i]) * values.JxW(q);
              rhs[i] += test * slope;
              for (unsigned int j = 0; j < n; ++j)
                matrix(i, j) +=
                  test * jumps[j] - jumps[i] * bending[j] * values.JxW(q);
            }
        }
      plate.constraints.distribute_local_to_global(
        matrix,
        rhs,
        values.get_interface_dof_indices(),
        plate.matrix,
        plate.rhs);
    }



    void
    solve_by_interior_penalty(ClampedSquare &plate)
    {
      plate.make_matrix(true);
      const FiniteElement<2> &fe = plate.dof_handler.get_fe();
      const UpdateFlags       common =
        update_hessians | update_quadrature_points | update_JxW_values;
      FEValues<2>          values(fe, QGauss<2>(3), common | update_values);
      FEInterfaceValues<2> interface(
        fe, QGauss<1>(3), common | update_gradients | update_normal_vectors);

      FullMatrix<double>                   matrix(values.dofs_per_cell);
      Vector<double>                       rhs(values.dofs_per_cell);
      std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
      for (const auto &cell : plate.dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          matrix = 0;
          rhs    = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const double load = plate.exact.load(values.quadrature_point(q));
              for (const unsigned int i : values.dof_indices())
                {
                  rhs[i] += load * values.shape_value(i, q) * values.JxW(q);
                  const auto weighted =
                    values.shape_hessian(i, q) * values.JxW(q);
                  for (const unsigned int j : values.dof_indices())
                    matrix(i, j) +=
                      scalar_product(weighted, values.shape_hessian(j, q));
                }
            }
          cell->get_dof_indices(dofs);
          plate.constraints.distribute_local_to_global(
            matrix, rhs, dofs, plate.matrix, plate.rhs);

          constexpr unsigned int whole = numbers::invalid_unsigned_int;
          for (const unsigned int f : cell->face_indices())
            {
              if (cell->at_boundary(f))
                interface.reinit(cell, f);
              else if (cell < cell->neighbor(f))
                interface.reinit(cell,
                                 f,
                                 whole,
                                 cell->neighbor(f),
                                 cell->neighbor_of_neighbor(f),
                                 whole);
              else
                continue;
              add_penalty_terms(interface,
                                6 / cell->extent_in_direction(f / 2),
                                plate);
            }
        }
      plate.solve_directly();
    }



    /**
     * At the default size, both meshes just reach the error 0.05.
     */
    Times
    time_to_hessian_error(const unsigned int refinements, const bool is_direct)
    {
      const unsigned int n      = std::max(refinements, 4u) - 4;
      const double       target = 0.05 * std::pow(2., 5. - n);

      const auto timed = [&](const FiniteElement<2> &fe,
                             const unsigned int      n_coarse,
                             const auto             &solve) {
        std::optional<ClampedSquare> plate;
        const double                 seconds =
          seconds_of([&]() { solve(plate.emplace(fe, n_coarse, n)); });
        const double error = plate.value().hessian_error();
        AssertThrow(error <= (n < 3 ? 1.2 : 1) * target && error > 0.9 * target,
                    ExcMessage(fe.get_name() + " has the error " +
                               describe(error) + "."));
        return seconds;
      };
      return best_of(
        3,
        [&]() {
          return timed(FE_QuadMorley<2>(), 7, [&](auto &plate) {
            solve_by_morley(plate, is_direct);
          });
        },
        [&]() { return timed(FE_Q<2>(2), 4, solve_by_interior_penalty); });
    }
  } // namespace



  std::vector<Benchmark>
  plate_benchmarks()
  {
    return {
      {"plate",
       "time to an H2 error of 0.05 by FE_QuadMorley and multigrid; peer: C0 "
       "interior penalty, UMFPACK",
       [](const unsigned int n) { return time_to_hessian_error(n, false); }},
      {"plate-umfpack",
       "the same with UMFPACK on both sides",
       [](const unsigned int n) { return time_to_hessian_error(n, true); }}};
  }
} // namespace ncfe::bench
