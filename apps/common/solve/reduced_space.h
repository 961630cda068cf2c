#ifndef ncfe_common_reduced_space_h
#define ncfe_common_reduced_space_h

#include <ncfe/solvers/reduced_morley_solver.h>

#include "../output/report.h"
#include "../setup/mesh.h"
#include "linear_solver.h"

// What the applications share that solve in the reduced Morley space.

namespace ncfe::apps
{
  inline void
  warn_where_reduced_space_can_lock(const Mesh<2> &mesh, Report &report)
  {
    if (mesh.distortion() != Distortion::none &&
        !mesh.is_refined_through_diagonals())
      report.warn("The reduced Morley space can lock on this mesh. It is "
                  "proven to converge on parallelograms, and after a uniform "
                  "refinement with Mesh/Refine through = diagonals.");
    if (Utilities::MPI::max(int(mesh.triangulation.has_hanging_nodes()),
                            MPI_COMM_WORLD))
      report.warn("No theory covers the reduced Morley space with hanging "
                  "nodes, and it can lock there. Refine uniformly.");
  }



  /**
   * The matrix must outlive the result.
   */
  inline Inverse
  inverse_in_reduced_space(const DoFHandler<2>             &dof_handler,
                           const AffineConstraints<double> &constraints,
                           const Matrix                    &matrix)
  {
    return {"direct",
            [solver = std::make_shared<SolverReducedMorley>(
               dof_handler, constraints, matrix)](GlobalVector       &solution,
                                                  const GlobalVector &rhs) {
              solver->solve(solution, rhs);
            }};
  }



  inline SolverOutcome
  solve_in_reduced_space(
    const LinearSolver                     &linear_solver,
    const SolverReducedMorley              &solver,
    const LinearSolver::MakePreconditioner &make_preconditioner,
    GlobalVector                           &solution,
    const GlobalVector                     &rhs)
  {
    // The redundant constraints make MINRES stall below this.
    constexpr double attainable = 1e-10;
    return linear_solver.choose(
      true,
      [&]() -> SolverOutcome {
        const Inverse preconditioner = make_preconditioner();
        return {"MINRES with " + preconditioner.name,
                linear_solver.control(
                  [&](SolverControl &control) {
                    solver.solve(control, solution, rhs, preconditioner);
                  },
                  attainable)};
      },
      [&]() { solver.solve(solution, rhs); });
  }
} // namespace ncfe::apps

#endif
