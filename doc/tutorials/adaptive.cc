// Solves -Δu = 1 on an L-shaped domain, adaptively and under MPI.
// Each solve starts from the previous mesh's solution.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/ncfe.h>

#include <iostream>

using namespace dealii;
using MPIVector = TrilinosWrappers::MPI::Vector;

class AdaptiveSolver
{
public:
  AdaptiveSolver()
  {
    GridGenerator::hyper_L(mesh);
    mesh.refine_global(2);
    set_up();
  }

  unsigned int
  solve()
  {
    const IndexSet        &owned = dofs.locally_owned_dofs();
    DynamicSparsityPattern pattern(relevant);
    DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
    SparsityTools::distribute_sparsity_pattern(pattern,
                                               owned,
                                               MPI_COMM_WORLD,
                                               relevant);
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    MPIVector rhs(owned, MPI_COMM_WORLD);

    ncfe::EllipticAssembler<2> assembler(dofs, constraints);
    assembler.set_load(1.);
    assembler.assemble(matrix, rhs);

    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix);
    SolverControl control(500, 1e-8 * rhs.l2_norm());
    constraints.set_zero(solution);
    SolverCG<MPIVector>(control).solve(matrix, solution, rhs, amg);
    constraints.distribute(solution);
    with_ghosts = solution;
    return control.last_step();
  }

  // The estimator needs the equation's data. Kelly's would miss that the
  // solution jumps between cells.
  double
  estimate()
  {
    ncfe::ErrorEstimator<2> estimator(dofs);
    estimator.set_load(1.);
    estimator.set_dirichlet(0, zero);
    return estimator.estimate(with_ghosts, indicators);
  }

  void
  refine()
  {
    parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(
      mesh, indicators, 0.3, 0.03);
    ncfe::SolutionTransfer<2, MPIVector> transfer(dofs);
    transfer.prepare_for_coarsening_and_refinement(with_ghosts);
    mesh.execute_coarsening_and_refinement();
    set_up();
    transfer.interpolate(solution);
  }

  double
  n_dofs() const
  {
    return dofs.n_dofs();
  }

private:
  void
  set_up()
  {
    dofs.distribute_dofs(ncfe::FE_RotatedQ1<2>());
    relevant = DoFTools::extract_locally_relevant_dofs(dofs);
    solution.reinit(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    with_ghosts.reinit(dofs.locally_owned_dofs(), relevant, MPI_COMM_WORLD);

    // On a refined face, the coarse DoF becomes the mean of the fine ones.
    constraints.clear();
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(dofs.locally_owned_dofs(), relevant);
#else
    constraints.reinit(relevant);
#endif
    ncfe::make_hanging_node_constraints(dofs, constraints);
    ncfe::interpolate_boundary_values(dofs, 0, zero, constraints);
    constraints.close();
  }

  const Functions::ZeroFunction<2>        zero{};
  parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
  DoFHandler<2>                           dofs{mesh};
  IndexSet                                relevant;
  AffineConstraints<double>               constraints;
  MPIVector                               solution, with_ghosts;
  Vector<float>                           indicators;
};

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream               out(
    std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  // At the best possible rate, this product stays bounded.
  std::vector<double> products;
  AdaptiveSolver      solver;
  for (unsigned int cycle = 0; cycle < 10; ++cycle)
    {
      if (cycle > 0)
        solver.refine();
      const unsigned int steps    = solver.solve();
      const double       estimate = solver.estimate();
      products.push_back(estimate * std::sqrt(solver.n_dofs()));
      out << solver.n_dofs() << " DoFs, " << steps << " steps, estimate "
          << estimate << ", times sqrt(DoFs) " << products.back() << '\n';
    }
  return products.back() < 1.1 * products[4] ? 0 : 1;
}
