// Solves -ν Δu + ∇p = f, div u = 0 under MPI. A force drives the fluid along a
// channel with open ends, while it also seeps in below and out above.

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/ncfe.h>

#include <iostream>

using namespace dealii;
using namespace ncfe::Operators;
using MPIVector = TrilinosWrappers::MPI::Vector;

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize  mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  ncfe::DistortedGrid{ncfe::MeshFamily::random, 6}.create(mesh);

  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(
    FESystem<2>(ncfe::FE_RotatedQ1<2>(), 2, FE_DGQ<2>(0), 1));
  const FEValuesExtractors::Vector u(0);
  const FEValuesExtractors::Scalar p(2);

  // The walls have the ids 2 and 3.
  const Functions::ConstantFunction<2> seepage(std::vector{0., 1., 0.});
  const ComponentMask       velocity = dofs.get_fe().component_mask(u);
  AffineConstraints<double> constraints;
  ncfe::reinit_constraints(constraints, dofs);
  ncfe::interpolate_boundary_values(dofs, 2, seepage, constraints, velocity);
  ncfe::interpolate_boundary_values(dofs, 3, seepage, constraints, velocity);
  constraints.close();

  // Each term is: test function, coefficient, unknown.
  const double      nu = 0.1;
  ncfe::WeakForm<2> form, schur;
  form.cells().add(gradient(u), nu, gradient(u));
  form.cells().add_with_transpose(flux_divergence(u), -1., value(p));
  form.cells().add_load(value(u), Tensor<1, 2>({1., 0.}));
  ncfe::Assembler<2> assembler(form, dofs, constraints);

  // Multigrid serves the velocity, and a mass matrix the pressure.
  ncfe::PreconditionMultigrid multigrid;
  multigrid.initialize(assembler, u);
  schur.cells().add(value(p), 1 / nu, value(p));

  TrilinosWrappers::SparseMatrix matrix;
  assembler.reinit_matrix(matrix);
  ncfe::PreconditionSaddlePoint block;
  block.initialize(matrix,
                   ncfe::Assembler<2>(schur, dofs, constraints),
                   p,
                   multigrid);

  MPIVector solution(dofs.locally_owned_dofs(), MPI_COMM_WORLD), rhs(solution);
  const SolverGMRES<MPIVector>::AdditionalData from_the_right(100, true);
  SolverControl                                control(200, 1e-10);

  assembler.assemble(matrix, rhs);
  SolverGMRES<MPIVector>(control, from_the_right)
    .solve(matrix, solution, rhs, block);
  constraints.distribute(solution);

  MPIVector with_ghosts(dofs.locally_owned_dofs(),
                        DoFTools::extract_locally_relevant_dofs(dofs),
                        MPI_COMM_WORLD);
  with_ghosts = solution;
  const double speed =
    ncfe::PointValues<2>(dofs, {{0.5, 0.5}}).of(with_ghosts)[0];
  const double exact = 1 / (8 * nu);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << control.last_step() << " steps. The speed in the middle is "
              << speed << ", and exactly " << exact << ".\n";
  return std::abs(speed / exact - 1) < 2e-3 ? 0 : 1;
}
