// From the refined mesh to the solution, against deal.II's matrix-free
// multigrid. We take the coarsest mesh on which our error is no larger.

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <ncfe/ncfe.h>

#include <cstdio>

#include "benchmark.h"
#include "peer/race.h"

namespace ncfe::bench
{
  namespace
  {
    using namespace Operators;
    using SerialVector = Vector<double>;

    constexpr unsigned int n_runs = 3;

    template <int dim>
    struct Discretization
    {
      /**
       * The first @p n_fixed components vanish on the boundary.
       */
      Discretization(const Triangulation<dim> &tria,
                     const FiniteElement<dim> &fe,
                     const unsigned int        n_fixed)
        : dof_handler(tria)
        , fixed(fe.n_components(), false)
      {
        dof_handler.distribute_dofs(fe);
        for (unsigned int c = 0; c < n_fixed; ++c)
          fixed.set(c, true);
        DoFTools::make_zero_boundary_constraints(dof_handler,
                                                 constraints,
                                                 fixed);
        constraints.close();
        solution.reinit(dof_handler.n_dofs());
        rhs.reinit(solution);
      }

      double
      error_from(const Function<dim> &exact) const
      {
        const FiniteElement<dim>          &fe = dof_handler.get_fe();
        const ComponentSelectFunction<dim> weight(
          {0, fixed.n_selected_components()}, fe.n_components());
        SerialVector errors;
        VectorTools::integrate_difference(default_mapping(fe),
                                          dof_handler,
                                          solution,
                                          exact,
                                          errors,
                                          default_quadrature(fe,
                                                             2 * fe.degree + 1),
                                          VectorTools::H1_seminorm,
                                          &weight);
        return errors.l2_norm();
      }

      DoFHandler<dim>           dof_handler;
      ComponentMask             fixed;
      AffineConstraints<double> constraints;
      WeakForm<dim>             form;
      Assembler<dim>            assembler{form, dof_handler, constraints};
      SerialVector              solution, rhs;

      /// The usual pool would keep its vectors from one run to the next.
      PrimitiveVectorMemory<SerialVector> memory;
    };



    template <int dim>
    Lap
    solve_poisson(const FiniteElement<dim> &fe,
                  const Quadrature<dim>    &rule,
                  const unsigned int        n,
                  const bool                measures_error)
    {
      Triangulation<dim> tria;
      create_smooth_mesh(tria, n);

      const Stopwatch                  watch;
      const FEValuesExtractors::Scalar u(0);
      Discretization<dim>              our(tria, fe, 1);
      our.form.cells().add(gradient(u), 1., gradient(u));
      our.form.cells().add_load(value(u), [](const Point<dim> &x) {
        return Waves<dim>::load(x);
      });
      our.assembler.set_quadrature(rule);
      our.assembler.assemble_rhs(our.rhs);

      PreconditionMultigrid multigrid;
      multigrid.initialize(our.assembler);
      ReductionControl control(100, 0, reduction);
      SolverCG<SerialVector>(control, our.memory)
        .solve(multigrid.system_matrix(), our.solution, our.rhs, multigrid);
      return {watch.seconds(),
              measures_error ? our.error_from(Waves<dim>()) : 0,
              control.last_step()};
    }



    Lap
    solve_stokes(const unsigned int n, const bool measures_error)
    {
      Triangulation<2> tria;
      create_smooth_mesh(tria, n);

      const Stopwatch                  watch;
      const FEValuesExtractors::Vector u(0);
      const FEValuesExtractors::Scalar p(2);
      Discretization<2>                our(
        tria, FESystem<2>(FE_HuZhangMoment<2>(2), 2, FE_DGP<2>(1), 1), 2);
      our.form.cells().add(gradient(u), 1., gradient(u));
      our.form.cells().add_with_transpose(divergence(u), -1., value(p));
      our.form.cells().add_load(value(u), [](const Point<2> &x) {
        return Vortex::load(x);
      });
      our.assembler.set_quadrature(QGauss<2>(3));
      our.assembler.assemble_rhs(our.rhs);

      const MatrixFreeOperator system(our.assembler);
      PreconditionMultigrid    multigrid;
      multigrid.initialize(our.assembler, u);
      WeakForm<2> schur;
      schur.cells().add(value(p), 1., value(p));
      Assembler<2> for_schur(schur, our.dof_handler, our.constraints);
      for_schur.set_quadrature(QGauss<2>(3));
      PreconditionSaddlePoint block;
      block.initialize(system, for_schur, p, multigrid);

      ReductionControl control(500, 0, reduction);
      SolverGMRES<SerialVector>(control,
                                our.memory,
                                SolverGMRES<SerialVector>::AdditionalData(16,
                                                                          true))
        .solve(system, our.solution, our.rhs, block);
      return {watch.seconds(),
              measures_error ? our.error_from(Vortex(3)) : 0,
              control.last_step()};
    }



    /**
     * The least number of cells per direction from @p n on that leaves few
     * coarse cells.
     */
    unsigned int
    refinable(const double n, const unsigned int most_coarse_cells)
    {
      unsigned int factor = 1;
      while (n > most_coarse_cells * factor)
        factor *= 2;
      return factor * static_cast<unsigned int>(std::ceil(n / factor));
    }



    /**
     * The fastest of some runs in another @p program, and its SIMD width.
     */
    std::pair<Lap, unsigned int>
    run_program(const std::string &program,
                const std::string &name,
                const unsigned int n)
    {
      std::string command = "'";
      for (const char c : program)
        command += c == '\'' ? std::string("'\\''") : std::string(1, c);
      command +=
        "' " + name + " " + std::to_string(n) + " " + std::to_string(n_runs);

      std::string text;
      if (std::FILE *const pipe = popen(command.c_str(), "r"))
        {
          for (int c = 0; (c = std::fgetc(pipe)) != EOF;)
            text += static_cast<char>(c);
          pclose(pipe);
        }
      std::istringstream answer(text);
      unsigned int       width = 0;
      Lap                best{}, lap{};
      answer >> width >> best.seconds >> best.error >> best.n_steps;
      for (unsigned int run = 1; run < n_runs; ++run)
        if (answer >> lap.seconds >> lap.error >> lap.n_steps)
          best.seconds = std::min(best.seconds, lap.seconds);
      AssertThrow(answer,
                  ExcMessage("'" + program +
                             "' gave no times. Name a program "
                             "that was built from apps/bench/peer."));
      return {best, width};
    }



    struct Race
    {
      const char *name, *description;

      /// The peer has 2 to the power of the refinements plus this many cells
      /// per direction.
      int          more_refinements;
      unsigned int order, most_coarse_cells;

      Lap (*solve)(unsigned int n, bool measures_error);

      Times
      run(const unsigned int refinements, const std::string &peer_program) const
      {
        const unsigned int peer_cells =
          1u << std::max(int(refinements) + more_refinements, 2);
        auto [peer, width] =
          peer_program.empty() ?
            std::pair(run_peer(name, peer_cells, true), simd_width_of_peer()) :
            run_program(peer_program, name, peer_cells);

        // The first guess comes from a coarse mesh.
        unsigned int n    = std::max(peer_cells / 4, 4u);
        Lap          ours = solve(n, true);
        for (unsigned int attempt = 0; attempt == 0 || ours.error > peer.error;
             ++attempt)
          {
            const double ratio = std::pow(ours.error / peer.error, 1. / order);
            AssertThrow(attempt < 5 && n * ratio < 4 * peer_cells &&
                          4 * n * ratio > peer_cells,
                        ExcMessage(
                          "The errors of the two sides do not match."));
            ours = solve(n = refinable(n * ratio, most_coarse_cells), true);
          }

        for (unsigned int round = 1; round < n_runs; ++round)
          {
            if (peer_program.empty())
              peer.seconds =
                std::min(peer.seconds,
                         run_peer(name, peer_cells, false).seconds);
            ours.seconds = std::min(ours.seconds, solve(n, false).seconds);
          }
        Times times{ours.seconds, peer.seconds};
        times.details = {{"ours_error", ours.error},
                         {"peer_error", peer.error},
                         {"ours_cells_per_direction", n},
                         {"peer_cells_per_direction", peer_cells},
                         {"ours_steps", ours.n_steps},
                         {"peer_steps", peer.n_steps},
                         {"peer_simd_width", width}};
        return times;
      }
    };
  } // namespace



  std::vector<Benchmark>
  race_benchmarks(const std::string &peer_program)
  {
    const std::array<Race, 5> races = {
      {{"poisson-q1",
        "FE_LinTobiskaZhou to equal error; peer: FE_Q(1), matrix-free "
        "multigrid, 2^(N+1) cells",
        1,
        1,
        48,
        [](const unsigned int n, const bool measures_error) {
          return solve_poisson<2>(FE_LinTobiskaZhou<2>(),
                                  QGauss<2>(2),
                                  n,
                                  measures_error);
        }},
       {"poisson-q2",
        "the same for FE_HuZhangMoment(2); peer: FE_Q(2), 2^N cells",
        0,
        2,
        48,
        [](const unsigned int n, const bool measures_error) {
          return solve_poisson<2>(FE_HuZhangMoment<2>(2),
                                  QGauss<2>(3),
                                  n,
                                  measures_error);
        }},
       {"poisson-q3",
        "the same for FE_HuZhangMoment(3); peer: FE_Q(3), 2^(N-1) cells",
        -1,
        3,
        48,
        [](const unsigned int n, const bool measures_error) {
          return solve_poisson<2>(FE_HuZhangMoment<2>(3),
                                  QGauss<2>(4),
                                  n,
                                  measures_error);
        }},
       {"poisson-3d",
        "poisson-q1 on hexahedra, 2^(N-3) for the peer",
        -3,
        1,
        16,
        [](const unsigned int n, const bool measures_error) {
          return solve_poisson<3>(FE_LinTobiskaZhou<3>(),
                                  QGauss<3>(2),
                                  n,
                                  measures_error);
        }},
       {"stokes",
        "FE_HuZhangMoment(2) to equal velocity error; peer: Taylor-Hood, block "
        "multigrid, 2^(N-1) cells",
        -1,
        2,
        48,
        solve_stokes}}};

    std::vector<Benchmark> benchmarks;
    benchmarks.reserve(races.size());
    for (const Race &race : races)
      benchmarks.push_back(
        {race.name,
         race.description,
         [race, &peer_program](const unsigned int refinements) {
           return race.run(refinements, peer_program);
         }});
    return benchmarks;
  }
} // namespace ncfe::bench
