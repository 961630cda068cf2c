#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include "laplace_multigrid.h"
#include "race.h"

namespace ncfe::bench
{
  namespace
  {
    template <int dim>
    struct Space
    {
      Space(const Triangulation<dim> &tria, const FiniteElement<dim> &fe)
        : dof_handler(tria)
      {
        dof_handler.distribute_dofs(fe);
        dof_handler.distribute_mg_dofs();
        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
        constraints.close();
      }

      double
      error_of(const PeerVector<double> &solution,
               const Function<dim>      &exact) const
      {
        Vector<double> errors;
        VectorTools::integrate_difference(dof_handler,
                                          solution,
                                          exact,
                                          errors,
                                          QGauss<dim>(
                                            dof_handler.get_fe().degree + 2),
                                          VectorTools::H1_seminorm);
        return errors.l2_norm();
      }

      DoFHandler<dim>           dof_handler;
      AffineConstraints<double> constraints;
    };



    template <typename Cell, int dim, typename Load>
    void
    integrate_load(const MatrixFree<dim> &cells,
                   const Load            &load,
                   PeerVector<double>    &rhs)
    {
      Cell cell(cells);
      for (unsigned int batch = 0; batch < cells.n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          for (unsigned int q = 0; q < Cell::static_n_q_points; ++q)
            {
              const auto                points = cell.quadrature_point(q);
              typename Cell::value_type values{};
              for (unsigned int lane = 0; lane < points[0].size(); ++lane)
                {
                  Point<dim> x;
                  for (unsigned int d = 0; d < dim; ++d)
                    x[d] = points[d][lane];
                  const auto value = load(x);
                  if constexpr (Cell::n_components == 1)
                    values[lane] = value;
                  else
                    for (unsigned int d = 0; d < dim; ++d)
                      values[d][lane] = value[d];
                }
              cell.submit_value(values, q);
            }
          cell.integrate_scatter(EvaluationFlags::values, rhs);
        }
    }



    template <int dim, int degree>
    Lap
    solve_poisson(const unsigned int n, const bool measures_error)
    {
      Triangulation<dim> tria(
        Triangulation<dim>::limit_level_difference_at_vertices);
      create_smooth_mesh(tria, n);

      const Stopwatch                      watch;
      const Space<dim>                     space(tria, FE_Q<dim>(degree));
      PeerOperator<dim, degree, 1, double> laplacian;
      laplacian.reinit(space.dof_handler,
                       space.constraints,
                       update_quadrature_points);
      PeerVector<double> solution, rhs;
      laplacian.initialize_dof_vector(solution);
      laplacian.initialize_dof_vector(rhs);
      integrate_load<typename decltype(laplacian)::Cell>(laplacian.cells,
                                                         Waves<dim>::load,
                                                         rhs);

      const LaplaceMultigrid<dim, degree, 1> multigrid(space.dof_handler);
      ReductionControl                       control(100, 0, reduction);
      SolverCG<PeerVector<double>>(control).solve(laplacian,
                                                  solution,
                                                  rhs,
                                                  multigrid);
      return {watch.seconds(),
              measures_error ? space.error_of(solution, Waves<dim>()) : 0,
              control.last_step()};
    }



    using Blocks = LinearAlgebra::distributed::BlockVector<double>;

    struct TaylorHood
    {
      using Velocity = FEEvaluation<2, 2, 3, 2>;
      using Pressure = FEEvaluation<2, 1, 3, 1>;

      void
      vmult(Blocks &result, const Blocks &source) const
      {
        result = 0;
        Velocity u(cells, 0);
        Pressure p(cells, 1);
        for (unsigned int batch = 0; batch < cells.n_cell_batches(); ++batch)
          {
            u.reinit(batch);
            p.reinit(batch);
            u.gather_evaluate(source.block(0), EvaluationFlags::gradients);
            p.gather_evaluate(source.block(1), EvaluationFlags::values);
            for (unsigned int q = 0; q < Velocity::static_n_q_points; ++q)
              {
                auto       stress   = u.get_gradient(q);
                const auto pressure = p.get_value(q);
                p.submit_value(-stress[0][0] - stress[1][1], q);
                for (unsigned int d = 0; d < 2; ++d)
                  stress[d][d] -= pressure;
                u.submit_gradient(stress, q);
              }
            u.integrate_scatter(EvaluationFlags::gradients, result.block(0));
            p.integrate_scatter(EvaluationFlags::values, result.block(1));
          }
      }

      /**
       * Subtracts the pressure's force.
       */
      void
      subtract_gradient(PeerVector<double>       &force,
                        const PeerVector<double> &pressure) const
      {
        Velocity u(cells, 0);
        Pressure p(cells, 1);
        for (unsigned int batch = 0; batch < cells.n_cell_batches(); ++batch)
          {
            u.reinit(batch);
            p.reinit(batch);
            p.gather_evaluate(pressure, EvaluationFlags::values);
            for (unsigned int q = 0; q < Velocity::static_n_q_points; ++q)
              u.submit_divergence(p.get_value(q), q);
            u.integrate_scatter(EvaluationFlags::gradients, force);
          }
      }

      MatrixFree<2> cells;
    };



    /**
     * The upper block triangle, with a V-cycle for the velocity, and a few
     * Chebyshev steps on the pressure's mass matrix.
     */
    struct BlockTriangle
    {
      using Mass = PeerOperator<2, 1, 1, double, EvaluationFlags::values>;

      BlockTriangle(const TaylorHood    &system,
                    const DoFHandler<2> &velocity,
                    const DoFHandler<2> &pressure)
        : system(system)
        , multigrid(velocity)
      {
        mass.reinit(pressure, AffineConstraints<double>());

        // On parallelograms, the scaled eigenvalues lie between 1/4 and 9/4.
        decltype(schur)::AdditionalData settings;
        settings.preconditioner      = mass.inverse_diagonal();
        settings.degree              = 3;
        settings.eig_cg_n_iterations = 0;
        settings.max_eigenvalue      = 2.25;
        settings.smoothing_range     = 9;
        schur.initialize(mass, settings);
      }

      void
      vmult(Blocks &result, const Blocks &source) const
      {
        schur.vmult(result.block(1), source.block(1));
        result.block(1) *= -1;
        force = source.block(0);
        system.subtract_gradient(force, result.block(1));
        multigrid.vmult(result.block(0), force);
      }

      const TaylorHood                               &system;
      const LaplaceMultigrid<2, 2, 2>                 multigrid;
      Mass                                            mass;
      PreconditionChebyshev<Mass, PeerVector<double>> schur;
      mutable PeerVector<double>                      force;
    };



    Lap
    solve_stokes(const unsigned int n, const bool measures_error)
    {
      Triangulation<2> tria(
        Triangulation<2>::limit_level_difference_at_vertices);
      create_smooth_mesh(tria, n);

      const Stopwatch watch;
      const Space<2>  velocity(tria, FESystem<2>(FE_Q<2>(2), 2));
      DoFHandler<2>   pressure(tria);
      pressure.distribute_dofs(FE_Q<2>(1));

      TaylorHood                      system;
      const AffineConstraints<double> none;
      MatrixFree<2>::AdditionalData   settings;
      settings.tasks_parallel_scheme = decltype(settings)::none;
      settings.mapping_update_flags =
        update_gradients | update_JxW_values | update_quadrature_points;
      system.cells.reinit(
        MappingQ1<2>(),
        std::vector<const DoFHandler<2> *>{&velocity.dof_handler, &pressure},
        std::vector{&velocity.constraints, &none},
        QGauss<1>(3),
        settings);
      Blocks solution(2);
      for (const unsigned int b : {0, 1})
        system.cells.initialize_dof_vector(solution.block(b), b);
      solution.collect_sizes();
      Blocks rhs(solution);
      integrate_load<TaylorHood::Velocity>(system.cells,
                                           Vortex::load,
                                           rhs.block(0));

      ReductionControl              control(500, 0, reduction);
      PrimitiveVectorMemory<Blocks> memory;

      // Single precision makes the V-cycle too nonlinear for plain GMRES.
      SolverFGMRES<Blocks>(control, memory)
        .solve(system,
               solution,
               rhs,
               BlockTriangle(system, velocity.dof_handler, pressure));
      return {watch.seconds(),
              measures_error ? velocity.error_of(solution.block(0), Vortex(2)) :
                               0,
              control.last_step()};
    }
  } // namespace



  Lap
  run_peer(const std::string &name,
           const unsigned int n,
           const bool         measures_error)
  {
    AssertThrow(
      n >= 4 && (n & (n - 1)) == 0,
      ExcMessage("The cells per direction must be a power of two, from 4 on."));
    if (name == "poisson-q1")
      return solve_poisson<2, 1>(n, measures_error);
    if (name == "poisson-q2")
      return solve_poisson<2, 2>(n, measures_error);
    if (name == "poisson-q3")
      return solve_poisson<2, 3>(n, measures_error);
    if (name == "poisson-3d")
      return solve_poisson<3, 1>(n, measures_error);
    AssertThrow(name == "stokes",
                ExcMessage("No peer is named '" + name + "'."));
    return solve_stokes(n, measures_error);
  }



  unsigned int
  simd_width_of_peer()
  {
    return VectorizedArray<double>::size();
  }
} // namespace ncfe::bench
