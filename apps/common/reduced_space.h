#ifndef ncfe_common_reduced_space_h
#define ncfe_common_reduced_space_h

#include <ncfe/solvers/reduced_morley_solver.h>

#include "linear_solver.h"
#include "mesh.h"
#include "report.h"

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
   * Returns the steps of MINRES, unless the solver was direct.
   */
  inline std::optional<unsigned int>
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
      [&]() {
        const LinearSolver::AsPreconditioner preconditioner{
          make_preconditioner()};
        return linear_solver.control(
          [&](SolverControl &control) {
            solver.solve(control, solution, rhs, preconditioner);
          },
          attainable);
      },
      [&]() {
        LinearSolver::factorizing([&]() { solver.solve(solution, rhs); });
      });
  }
} // namespace ncfe::apps

#endif
