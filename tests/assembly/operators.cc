// MatrixFreeOperator, and threads.

#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

#include <ncfe/assembly/matrix_free_operator.h>
#include <ncfe/base/threads.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/grid/distorted_grid.h>

#if defined(__SANITIZE_THREAD__) && defined(DEAL_II_WITH_TBB)
#  include <tbb/global_control.h>

// The sanitizer cannot see how TBB synchronizes deal.II's loops over vectors.
// In this build, ncfe starts threads of its own.
const tbb::global_control
  serial_tbb(tbb::global_control::max_allowed_parallelism, 1);
#endif

#include "../linear_system.h"
#include "../tests.h"

using tests::MPIVector;
using tests::System;
using tests::wavy;

template <int dim>
void
expect_operator(const char *name, const unsigned int refinements)
{
  tests::Distributed<dim> tria(MPI_COMM_WORLD);
  tests::create_distorted<dim>(tria, 3);
  tria.refine_global(refinements);
  tests::flag_randomly<dim>(tria, 0, dim == 2 ? 0.15 : 0.01);
  tria.execute_coarsening_and_refinement();
  const auto fe = make_element<dim>(name);

  System<dim> serial(tria, *fe, tests::Linear<dim>()),
    threaded(tria, *fe, tests::Linear<dim>());
  std::optional<MatrixFreeOperator> matrix_free;
  for (System<dim> *system : {&serial, &threaded})
    {
      MultithreadInfo::set_thread_limit(system == &serial ? 1 : 3);
      expect((ncfe::internal::ThreadPlan(tria.n_locally_owned_active_cells())
                .n_parts() > 1) == (system == &threaded),
             "only the second system is split among threads");
      EllipticAssembler<dim> assembler(system->dof_handler,
                                       system->constraints);
      assembler.set_diffusion(wavy<dim>);
      assembler.set_load(wavy<dim>);
      assembler.assemble(system->matrix, system->rhs);
      matrix_free.emplace(assembler);

      MPIVector found(system->rhs), expected(system->rhs), source(system->rhs);
      std::generate(source.begin(), source.end(), [k = 0]() mutable {
        return std::sin(++k);
      });
      system->constraints.set_zero(source);
      matrix_free->vmult(found, source);
      serial.matrix.vmult(expected, source);
      found -= expected;
      expect_near(found.linfty_norm() / expected.linfty_norm(), 0, 1e-13, name);
    }
  MultithreadInfo::set_thread_limit(1);
  expect_near(threaded.distance_to(serial), 0, 1e-14, "the effect of threads");

  using Parallel = LinearAlgebra::distributed::Vector<double>;
  Parallel rhs(serial.dof_handler.locally_owned_dofs(), MPI_COMM_WORLD),
    solution(rhs);
  std::copy(serial.rhs.begin(), serial.rhs.end(), rhs.begin());

  using Chebyshev = PreconditionChebyshev<MatrixFreeOperator, Parallel>;
  typename Chebyshev::AdditionalData settings(6, 100);
  settings.preconditioner = matrix_free->inverse_diagonal(rhs);
  for (const auto dof : rhs.locally_owned_elements())
    if (!serial.constraints.is_constrained(dof))
      expect_near(settings.preconditioner->get_vector()(dof) *
                    serial.matrix.diag_element(dof),
                  1,
                  1e-12,
                  "the diagonal");

  Chebyshev chebyshev;
  chebyshev.initialize(*matrix_free, settings);
  ReductionControl control(2000, 0, 1e-8);
  SolverCG<Parallel>(control).solve(*matrix_free, solution, rhs, chebyshev);
  MPIVector copy(serial.rhs), residual(serial.rhs);
  std::copy(solution.begin(), solution.end(), copy.begin());
  expect_near(serial.matrix.residual(residual, copy, serial.rhs) /
                serial.rhs.l2_norm(),
              0,
              2e-8,
              "the residual");
}



void
operators_and_threads()
{
  expect_operator<2>("FE_RotatedQ1", 5);
  expect_operator<2>("FE_PiecewiseP2", 5);
  expect_operator<3>("FE_LinTobiskaZhou", 3);
}



void
threads_pass_on_exceptions()
{
  tests::Distributed<2> tria(MPI_COMM_WORLD);
  DistortedGrid{MeshFamily::uniform, 7}.create(tria);
  System<2>            system(tria, FE_RotatedQ1<2>());
  EllipticAssembler<2> assembler(system.dof_handler, system.constraints);
  assembler.set_load(
    [](const Point<2> &p) { return p[0] + p[1] > 1.9 ? HUGE_VAL : 0.; });
  MultithreadInfo::set_thread_limit(2);
  expect_refusal("load is inf", [&]() { assembler.assemble_rhs(system.rhs); });
  MultithreadInfo::set_thread_limit(1);
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(operators_and_threads),
                     NCFE_CASE(threads_pass_on_exceptions)});
}
