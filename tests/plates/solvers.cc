// Multigrid, the reduced solver, the curl and transfer, on distributed meshes.

#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/solver_cg.h>

#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/numerics/discrete_curl.h>
#include <ncfe/numerics/plate_error_estimator.h>
#include <ncfe/numerics/solution_transfer.h>
#include <ncfe/solvers/multigrid.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#include "../linear_system.h"
#include "../tests.h"

using tests::MPIVector;
using System = tests::System<2>;

const FE_QuadMorley<2> morley;

struct Mesh : tests::Distributed<2>
{
  Mesh(const unsigned int n_uniform, const unsigned int n_random)
    : tests::Distributed<2>(MPI_COMM_WORLD)
  {
    tests::create_distorted<2>(*this, 4);
    refine_global(n_uniform);
    tests::refine_randomly<2>(*this, n_random);
  }
};



double
relative_distance(MPIVector found, const MPIVector &expected)
{
  found -= expected;
  return found.linfty_norm() / expected.linfty_norm();
}



template <typename Assembler>
void
expect_multigrid(const Mesh             &mesh,
                 const FiniteElement<2> &fe,
                 const unsigned int      most_steps)
{
  System    system(mesh, fe, tests::Quadratic());
  Assembler assembler(system.dof_handler, system.constraints);
  assembler.set_load(tests::skew_load);
  assembler.assemble(system.matrix, system.rhs);

  PreconditionMultigrid multigrid;
  multigrid.initialize(assembler, PreconditionMultigrid::AdditionalData(0, 50));
  expect(multigrid.level_sizes().size() > 2, "there are levels");

  const MPIVector expected = system.solve_directly();
  const auto      solve    = [&](const auto &matrix) {
    MPIVector        solution = tests::owned_vector(system.dof_handler);
    ReductionControl control(100, 0, 1e-11);
    SolverCG<MPIVector>(control).solve(matrix, solution, system.rhs, multigrid);
    system.constraints.distribute(solution);
    expect(control.last_step() <= most_steps,
           fe.get_name() + " takes " + describe(control.last_step()) +
             " steps");
    expect_near(relative_distance(solution, expected), 0, 1e-7, fe.get_name());
  };
  solve(system.matrix);
  solve(multigrid.system_matrix());
}



void
multigrid()
{
  for (const auto &[n_uniform, n_random] : {std::pair(3, 0), std::pair(1, 3)})
    {
      const Mesh mesh(n_uniform, n_random);
      expect_multigrid<PlateAssembler>(mesh, morley, 25);
      for (const char *name :
           {"FE_RotatedQ1", "FE_ChoSheen", "FE_LinTobiskaZhou"})
        expect_multigrid<EllipticAssembler<2>>(mesh,
                                               *make_element<2>(name),
                                               20);
    }
}



void
quadratics()
{
  Mesh                   mesh(0, 2);
  const tests::Quadratic exact;
  System                 plate(mesh, morley, exact);
  PlateAssembler         assembler(plate.dof_handler, plate.constraints);
  assembler.set_poisson_ratio(0.3);
  assembler.assemble(plate.matrix, plate.rhs);
  expect_near(tests::distance(plate.dof_handler, plate.solve_directly(), exact),
              0,
              1e-9,
              "Morley");

  MPIVector solution(plate.rhs);
  SolverReducedMorley(plate.dof_handler, plate.constraints, plate.matrix)
    .solve(solution, plate.rhs);
  plate.constraints.distribute(solution);
  expect_near(tests::distance(plate.dof_handler, solution, exact),
              0,
              1e-9,
              "reduced Morley");

  const MPIVector     ghosted = tests::with_ghosts(plate.dof_handler, solution);
  PlateErrorEstimator estimator(plate.dof_handler);
  for (const auto id : mesh.get_boundary_ids())
    estimator.set_clamped(id, exact);
  Vector<float> indicators;
  expect_near(estimator.estimate(ghosted, indicators), 0, 1e-7, "the estimate");

  ncfe::SolutionTransfer<2, MPIVector> transfer(plate.dof_handler);
  tests::flag_randomly<2>(mesh, 7, 0.3, 0.5);
  mesh.prepare_coarsening_and_refinement();
  transfer.prepare_for_coarsening_and_refinement(ghosted);
  mesh.execute_coarsening_and_refinement();
  plate.dof_handler.distribute_dofs(morley);
  MPIVector moved = tests::owned_vector(plate.dof_handler);
  transfer.interpolate(moved);
  expect_near(tests::distance(plate.dof_handler, moved, exact),
              0,
              1e-9,
              "the transfer");
}



void
reduced_space()
{
  const Mesh     mesh(2, 0);
  System         plate(mesh, morley);
  PlateAssembler assembler(plate.dof_handler, plate.constraints);
  assembler.set_load(tests::skew_load);
  assembler.assemble(plate.matrix, plate.rhs);
  PreconditionMultigrid multigrid;
  multigrid.initialize(assembler);

  const SolverReducedMorley solver(plate.dof_handler,
                                   plate.constraints,
                                   plate.matrix);
  MPIVector                 direct(plate.rhs), iterated(plate.rhs);
  ReductionControl          control(100, 0, 1e-10);
  solver.solve(direct, plate.rhs);
  solver.solve(control, iterated, plate.rhs, multigrid);
  expect_near(relative_distance(iterated, direct), 0, 1e-8, "MINRES");

  DoFHandler<2> linear(mesh);
  linear.distribute_dofs(FESystem<2>(FE_ParkSheen<2>(), 2));
  MPIVector       velocity = tests::owned_vector(linear);
  const MPIVector psi      = tests::with_ghosts(plate.dof_handler, direct);
  discrete_curl(plate.dof_handler, psi, linear, velocity);

  std::vector<Tensor<1, 2>> gradients(4), curls(4);
  FEValues<2>               of_psi(morley, QGauss<2>(2), update_gradients),
    of_velocity(linear.get_fe(), QGauss<2>(2), update_values);
  const MPIVector ghosted = tests::with_ghosts(linear, velocity);
  for (auto cell = plate.dof_handler.begin_active(),
            twin = linear.begin_active();
       twin != linear.end();
       ++cell, ++twin)
    if (cell->is_locally_owned())
      {
        of_psi.reinit(cell);
        of_velocity.reinit(twin);
        of_psi.get_function_gradients(psi, gradients);
        of_velocity[FEValuesExtractors::Vector(0)].get_function_values(ghosted,
                                                                       curls);
        for (unsigned int q = 0; q < 4; ++q)
          expect_near((curls[q] - cross_product_2d(gradients[q])).norm(),
                      0,
                      1e-8,
                      "the curl's error");
      }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(multigrid),
                     NCFE_CASE(quadratics),
                     NCFE_CASE(reduced_space)});
}
