// Solves -Δu = f on a mesh of trapezoids, and prints how the error falls.

#include <deal.II/base/function_lib.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/grid/distorted_grid.h>

#include <iostream>

using namespace dealii;

double
error_after(const unsigned int refinements)
{
  const Functions::CosineFunction<2> exact;

  Triangulation<2> mesh;
  ncfe::DistortedGrid{ncfe::MeshFamily::trapezoid, refinements}.create(mesh);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(ncfe::FE_RotatedQ1<2>());

  // A DoF is the mean over an edge, so boundary values are means too.
  AffineConstraints<double> constraints;
  for (const types::boundary_id id : mesh.get_boundary_ids())
    ncfe::interpolate_boundary_values(dofs, id, exact, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       rhs(dofs.n_dofs()), solution(dofs.n_dofs());

  // Your own loop over FEValues would give the same, only later.
  ncfe::EllipticAssembler<2> assembler(dofs, constraints);
  assembler.set_load([&](const Point<2> &p) { return -exact.laplacian(p); });
  assembler.assemble(matrix, rhs);

  SolverControl control(5000, 1e-12 * rhs.l2_norm());
  SolverCG<>(control).solve(matrix, solution, rhs, PreconditionIdentity());
  constraints.distribute(solution);

  Vector<double> errors;
  VectorTools::integrate_difference(
    dofs, solution, exact, errors, QGauss<2>(4), VectorTools::H1_seminorm);
  return errors.l2_norm();
}

int
main()
{
  double error = error_after(2), order = 0;
  for (unsigned int refinements = 3; refinements <= 6; ++refinements)
    {
      const double previous = std::exchange(error, error_after(refinements));
      order                 = std::log2(previous / error);
      std::cout << "H1 error " << error << ", order " << order << '\n';
    }
  return order > 0.95 ? 0 : 1;
}
