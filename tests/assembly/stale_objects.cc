// An object that caches something about a mesh, its DoFs or its constraints
// notices a change, or throws.

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/sparsity_tools.h>

#include <ncfe/ncfe.h>

#include "../tests.h"

using MPIVector = TrilinosWrappers::MPI::Vector;

struct Setup
{
  explicit Setup(const std::string &element, const unsigned int refinements = 3)
  {
    DistortedGrid{MeshFamily::random, refinements}.create(tria);
    distribute(element);
  }

  void
  distribute(const std::string &element)
  {
    dofs.distribute_dofs(*make_element<2>(element));
    constrain(0);
  }

  void
  constrain(const types::boundary_id id, const double value = 0)
  {
    ncfe::internal::reinit_constraints(constraints, dofs);
    ncfe::interpolate_boundary_values(dofs,
                                      id,
                                      Functions::ConstantFunction<2>(value),
                                      constraints);
    constraints.close();
    x.reinit(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    for (const auto k : dofs.locally_owned_dofs())
      x[k] = std::sin(k);
    x.compress(VectorOperation::insert);
    y.reinit(x);
  }

  /**
   * The last rank swaps the numbers of two neighboring DoFs.
   */
  void
  swap_two_dofs()
  {
    auto numbers = ncfe::internal::indices_in(dofs.locally_owned_dofs());
    if (numbers.back() + 1 == dofs.n_dofs())
      std::swap(numbers[numbers.size() / 2 + 1],
                numbers[numbers.size() / 2 + 2]);
    dofs.renumber_dofs(numbers);
  }

  template <typename Assembler>
  TrilinosWrappers::SparseMatrix &
  assemble(Assembler &assembler)
  {
    TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(),
                                              MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dofs, pattern, constraints);
    pattern.compress();
    matrix.reinit(pattern);
    assembler.assemble_matrix(matrix);
    return matrix;
  }

  parallel::distributed::Triangulation<2> tria{MPI_COMM_WORLD};
  DoFHandler<2>                           dofs{tria};
  AffineConstraints<double>               constraints;
  TrilinosWrappers::SparseMatrix          matrix;
  MPIVector                               x, y;
};



void
a_kept_assembler_equals_a_new_one()
{
  Setup                setup("FE_MengCuiLuo", 5);
  EllipticAssembler<2> kept(setup.dofs, setup.constraints);
  const auto           compare = [&](const std::string &change) {
    EllipticAssembler<2> fresh(setup.dofs, setup.constraints);
    setup.assemble(fresh).vmult(setup.y, setup.x);
    MPIVector difference(setup.y);
    expect_near(setup.assemble(kept).residual(difference, setup.x, setup.y),
                0,
                1e-13 * setup.y.l2_norm(),
                "after " + change + ", the difference");
  };
  for (const char *element : {"FE_MengCuiLuo",
                              "FE_RotatedQ1",
                              "FE_DSSY",
                              "FE_HuZhang(3)",
                              "FE_PiecewiseP2",
                              "FE_Q(2)",
                              "FE_ChoSheen"})
    {
      setup.distribute(element);
      compare(element);
    }
  setup.swap_two_dofs();
  setup.constrain(0);
  compare("a swap");
  setup.constrain(1);
  compare("other constraints");

  setup.tria.refine_global();
  expect_refusal("distribute_dofs", [&]() { kept.assemble_rhs(setup.y); });
  setup.distribute("FE_ChoSheen");
  compare("refinement");
}



/**
 * An entry that no cell needs moves, so that the entries of a few rows shift.
 */
void
a_pattern_of_the_same_size()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::uniform, 6}.create(tria);
  DoFHandler<2> dofs(tria);
  dofs.distribute_dofs(FE_RotatedQ1<2>());
  const AffineConstraints<double> none;
  EllipticAssembler<2>            assembler(dofs, none);

  for (const unsigned int column : {0, 0, 8000, 1, 1, 1, 8000})
    {
      DynamicSparsityPattern entries(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, entries);
      entries.add(4011, column);
      SparsityPattern pattern;
      pattern.copy_from(entries);
      SparseMatrix<double> matrix(pattern);
      assembler.assemble_matrix(matrix);
      expect(matrix(4011, column) == 0, "the extra entry stays zero");
    }
}



void
operators_and_preconditioners_throw()
{
  using Change = std::pair<std::string, void (*)(Setup &)>;
  for (const auto &[cause, change] :
       std::vector<Change>{{"DoFs", [](Setup &s) { s.swap_two_dofs(); }},
                           {"element",
                            [](Setup &s) { s.distribute("FE_DSSY"); }},
                           {"constraints", [](Setup &s) { s.constrain(1); }},
                           {"mesh", [](Setup &s) { s.tria.refine_global(); }}})
    {
      Setup                      setup("FE_RotatedQ1");
      EllipticAssembler<2>       assembler(setup.dofs, setup.constraints);
      const MatrixFreeOperator   A(assembler);
      const NullVectors          null_vectors(setup.dofs, setup.constraints);
      PreconditionMultigrid      multigrid;
      PreconditionAuxiliarySpace auxiliary;
      multigrid.initialize(assembler);
      auxiliary.initialize(setup.dofs,
                           setup.constraints,
                           setup.assemble(assembler));

      const auto apply = [&](const auto &object) {
        return [&]() { object.vmult(setup.y, setup.x); };
      };
      const MatrixFreeOperator finest               = multigrid.system_matrix();
      const std::vector<std::function<void()>> uses = {apply(A),
                                                       apply(finest),
                                                       apply(multigrid),
                                                       apply(auxiliary)};
      setup.constrain(0, 7);
      for (const auto &use : uses)
        use();

      change(setup);
      for (const auto &use : uses)
        expect_refusal(cause, use);
      if (cause != "constraints")
        expect_refusal(cause, [&]() { null_vectors.remove_from(setup.y); });
    }
}



void
moved_vertices_spoil_only_a_matrix()
{
  Setup                    setup("FE_RotatedQ1");
  EllipticAssembler<2>     assembler(setup.dofs, setup.constraints);
  const MatrixFreeOperator A(assembler);
  PreconditionMultigrid    multigrid;
  multigrid.initialize(assembler);
  setup.tria.begin()->vertex(3)[0] += 0.01;
  expect_refusal("vertices", [&]() { A.vmult(setup.y, setup.x); });
  multigrid.vmult(setup.y, setup.x);
}



void
an_operator_may_outlive_its_sources()
{
  auto                     setup = std::make_unique<Setup>("FE_RotatedQ1");
  MPIVector                x(setup->x), before(x), after(x);
  const MatrixFreeOperator A(
    EllipticAssembler<2>(setup->dofs, setup->constraints));
  A.vmult(before, x);
  setup->dofs.clear();
  A.vmult(after, x);
  setup.reset();
  A.vmult(after, x);
  expect(after == before, "the product");
}



void
the_reduced_solver_throws()
{
  Setup                     setup("FE_QuadMorley", 2);
  PlateAssembler            assembler(setup.dofs, setup.constraints);
  const SolverReducedMorley solver(setup.dofs,
                                   setup.constraints,
                                   setup.assemble(assembler));
  const auto                solve = [&]() { solver.solve(setup.y, setup.x); };
  solve();
  setup.constrain(0, 1);
  expect_refusal("constraints", solve);
  setup.constrain(0, 0);
  solve();
  setup.matrix *= 2;
  expect_refusal("the matrix", solve);
}



void
a_transfer_needs_new_dofs()
{
  Setup                                setup("FE_RotatedQ1");
  MPIVector                            ghosted(setup.dofs.locally_owned_dofs(),
                    DoFTools::extract_locally_relevant_dofs(setup.dofs),
                    MPI_COMM_WORLD);
  ncfe::SolutionTransfer<2, MPIVector> transfer(setup.dofs);
  transfer.prepare_for_coarsening_and_refinement(ghosted);
  setup.tria.refine_global();
  expect_refusal("distribute_dofs", [&]() { transfer.interpolate(setup.y); });
}



void
unsymmetric_cell_matrices_only_precondition()
{
  Setup      setup("FE_RotatedQ1", 2);
  const auto initialize = [&](PreconditionMultigrid &multigrid,
                              const double           skew) {
    multigrid.initialize(setup.dofs,
                         setup.constraints,
                         [skew](const auto &cell, FullMatrix<double> &matrix) {
                           matrix = IdentityMatrix(4);
                           matrix(1, 0) =
                             cell->center().norm() < 0.3 ? skew : 0;
                           matrix(0, 1) = -matrix(1, 0);
                         });
  };
  PreconditionMultigrid symmetric, unsymmetric;
  initialize(symmetric, 0);
  initialize(unsymmetric, 0.3);
  expect_refusal("not symmetric", [&]() { unsymmetric.system_matrix(); });

  // One level inverts the symmetric part exactly.
  MPIVector product(setup.x);
  unsymmetric.vmult(setup.y, setup.x);
  symmetric.system_matrix().vmult(product, setup.y);
  product -= setup.x;
  expect_near(product.linfty_norm(), 0, 1e-13, "the residual");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(a_kept_assembler_equals_a_new_one),
                     NCFE_CASE(a_pattern_of_the_same_size),
                     NCFE_CASE(operators_and_preconditioners_throw),
                     NCFE_CASE(moved_vertices_spoil_only_a_matrix),
                     NCFE_CASE(an_operator_may_outlive_its_sources),
                     NCFE_CASE(the_reduced_solver_throws),
                     NCFE_CASE(a_transfer_needs_new_dofs),
                     NCFE_CASE(unsymmetric_cell_matrices_only_precondition)});
}
