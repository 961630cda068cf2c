#include <deal.II/fe/fe_rannacher_turek.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>

#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>
#include <ncfe/solvers/multigrid.h>

#include "benchmark.h"
#include "distributed.h"

namespace ncfe::bench
{
  namespace
  {
    using TrilinosMatrix = TrilinosWrappers::SparseMatrix;
    using TrilinosVector = TrilinosWrappers::MPI::Vector;

    Times
    time_trilinos_assembly(const unsigned int refinements)
    {
      parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
      DistortedGrid{MeshFamily::random, refinements}.create(tria);
      const DistributedSpace<2> ours(tria, FE_RotatedQ1<2>()),
        peer(tria, FE_RannacherTurek<2>());
      TrilinosMatrix our_matrix, peer_matrix;
      ours.make_matrix(our_matrix);
      peer.make_matrix(peer_matrix);

      EllipticAssembler<2> assembler(ours.dof_handler,
                                     ours.constraints,
                                     QGauss<2>(2));
      Times                times =
        race({[&]() { assembler.assemble_matrix(our_matrix); },
              [&]() { our_matrix = 0; }},
             {[&]() { peer.assemble_by_loop(peer_matrix, nullptr); },
              [&]() { peer_matrix = 0; }});

      const auto require_matrix_of = [&](const FiniteElement<2> &fe,
                                         TrilinosMatrix         &matrix) {
        const DistributedSpace<2> space(tria, fe);
        matrix *= -1;
        space.assemble_by_loop(matrix, nullptr);
        AssertThrow(matrix.linfty_norm() < 1e-9,
                    ExcMessage("The assembled matrix is wrong."));
      };
      require_matrix_of(FE_RotatedQ1<2>(), our_matrix);
      require_matrix_of(FE_RotatedQ1Parametric<2>(), peer_matrix);
      return times;
    }



    /**
     * Both return the integral of the solution.
     */
    double
    solve_by_multigrid(const Triangulation<2> &tria)
    {
      const DistributedSpace<2> space(tria, FE_RotatedQ1<2>());
      TrilinosVector            rhs = space.make_vector(), solution(rhs);
      PreconditionMultigrid     multigrid;
      {
        EllipticAssembler<2> assembler(space.dof_handler,
                                       space.constraints,
                                       QGauss<2>(2));
        assembler.set_load(1.);
        assembler.assemble_rhs(rhs);
        multigrid.initialize(assembler);
      }
      SolverControl                         control(100, 1e-8 * rhs.l2_norm());
      PrimitiveVectorMemory<TrilinosVector> memory;
      SolverCG<TrilinosVector>(control, memory)
        .solve(multigrid.system_matrix(), solution, rhs, multigrid);
      return solution * rhs;
    }



    double
    solve_by_ml(const Triangulation<2> &tria)
    {
      const DistributedSpace<2> space(tria, FE_RannacherTurek<2>());
      TrilinosVector            rhs = space.make_vector(), solution(rhs);
      TrilinosMatrix            matrix;
      space.make_matrix(matrix);
      space.assemble_by_loop(matrix, &rhs);

      // The fastest among thresholds from 1e-4 to 0.15, and one to four sweeps.
      TrilinosWrappers::PreconditionAMG::AdditionalData settings;
      settings.aggregation_threshold = 0.02;
      settings.smoother_sweeps       = 2;
      TrilinosWrappers::PreconditionAMG amg;
      amg.initialize(matrix, settings);
      SolverControl control(1000, 1e-8 * rhs.l2_norm());
      TrilinosWrappers::SolverCG(control).solve(matrix, solution, rhs, amg);
      return solution * rhs;
    }



    Times
    time_poisson(const unsigned int refinements)
    {
      parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
      DistortedGrid{MeshFamily::smooth, refinements + 1}.create(tria);

      Times      memory{};
      const auto measured = [&](const auto &solve, double &bytes) {
        double integral = 0, seconds = 0;
        bytes = peak_memory_of(
          [&]() { seconds = seconds_of([&]() { integral = solve(tria); }); });

        // By the Fourier series of the square's torsion function.
        AssertThrow(std::abs(integral - 0.03514425374) <
                      0.1 * std::pow(0.25, refinements),
                    ExcMessage("The solution is wrong."));
        return seconds;
      };
      Times times = best_of(
        3,
        [&]() { return measured(solve_by_multigrid, memory.ours); },
        [&]() { return measured(solve_by_ml, memory.peer); });
      times.our_bytes  = memory.ours;
      times.peer_bytes = memory.peer;
      return times;
    }



    Times
    time_operator(const unsigned int refinements)
    {
      parallel::distributed::Triangulation<3> tria(MPI_COMM_WORLD);
      DistortedBox{MeshFamily::random,
                   std::max(refinements, 5u) - 4,
                   {{3, 3, 3}}}
        .create(tria);
      const DistributedSpace<3> space(tria, FE_RotatedQ1<3>());
      EllipticAssembler<3>      assembler(space.dof_handler,
                                     space.constraints,
                                     QGauss<3>(2));
      assembler.set_diffusion(
        [](const Point<3> &p) { return 1 + p[0] * p[1] + std::sin(p[2]); });

      const MatrixFreeOperator ours(assembler);
      TrilinosMatrix           peer;
      space.make_matrix(peer);
      assembler.assemble_matrix(peer);

      TrilinosVector source = space.make_vector(), our_result(source),
                     peer_result(source);
      std::generate(source.begin(), source.end(), [k = 0]() mutable {
        return std::sin(++k);
      });
      space.constraints.set_zero(source);
      Times times = race({[&]() { ours.vmult(our_result, source); }},
                         {[&]() { peer.vmult(peer_result, source); }});

      our_result -= peer_result;
      AssertThrow(our_result.l2_norm() < 1e-12 * peer_result.l2_norm(),
                  ExcMessage("The products differ."));
      times.our_bytes = static_cast<double>(ours.memory_consumption());

      // The source is read. The result is cleared, read and written.
      times.note_traffic(times.our_bytes + 4. * sizeof(double) * ours.m());
      times.peer_bytes = static_cast<double>(peer.memory_consumption());
      return times;
    }
  } // namespace



  std::vector<Benchmark>
  distributed_benchmarks()
  {
    return {{"trilinos-assembly",
             "reassembly into a Trilinos matrix; peer: FE_RannacherTurek with "
             "FEValues",
             time_trilinos_assembly},
            {"poisson",
             "set-up and solve on 2^(N+1) cells, by multigrid; peer: "
             "FE_RannacherTurek, CG with ML",
             time_poisson},
            {"operator-3d",
             "one matrix-free product on 3 x 2^(N-4) hexahedra; peer: the "
             "Trilinos matrix",
             time_operator}};
  }
} // namespace ncfe::bench
