#include <ncfe/numerics/point_values.h>

#include "../common/solve/reduced_space.h"
#include "plate_analysis.h"

namespace ncfe::apps
{
  using Operators::value;

  PlateAnalysis::PlateAnalysis(const Parameters &parameters, Report &report)
    : Simulation<2>(parameters,
                    report,
                    Equation::plate,
                    parameters.get_bool("Discretization/Reduced"))
    , problem(parameters, mesh.boundaries)
    , shift(problem.n_eigenvalues > 0 ?
              problem.below_spectrum(mesh.triangulation) :
              0)
    , moments(problem)
    , is_reduced(parameters.get_bool("Discretization/Reduced"))
    , probes(parameters)
  {
    if (problem.n_eigenvalues == 0)
      problem.require_support(mesh.triangulation);
    assembler.set_quadrature(problem.n_eigenvalues > 0 ?
                               QGauss<2>(4) :
                               discretization.rule.fixed_rule());
  }



  void
  PlateAnalysis::constrain_boundary()
  {
    supported_dofs = problem.constrain(dof_handler, constraints);
  }



  void
  PlateAnalysis::solve()
  {
    const PointList<2>  &forces_at = problem.point_loads;
    const PointValues<2> points(dof_handler, forces_at.points, forces_at.name);
    if (is_reduced)
      {
        warn_where_reduced_space_can_lock(mesh, report);
        warn_of_contrast("the solver for the reduced space");
      }
    const auto multigrid = LinearSolver::once(
      [this]() { return Inverse::make<PreconditionMultigrid>(assembler); });
    if (problem.n_eigenvalues > 0)
      return solve_vibrations(multigrid);

    GlobalVector morley = owned_vector(), reduced = owned_vector(),
                 loads = assemble_loads();
    points.add_loads(forces_at.values, AffineConstraints<double>(), loads);
    PreciseSolver<2>    precise(linear_solver,
                             assembler,
                             constraints,
                             diagonal_of(matrix));
    const SolverOutcome outcome =
      precise.solve(matrix,
                    multigrid,
                    morley,
                    loads,
                    problem.suits_multigrid(mesh.triangulation,
                                            precise.method.get_contrast()));
    forces = precise.method.get_forces();
    if (!is_reduced)
      return accept(outcome, morley);

    points.add_loads(forces_at.values, constraints, rhs);
    accept(solve_in_reduced_space(linear_solver,
                                  {dof_handler, constraints, matrix},
                                  multigrid,
                                  reduced,
                                  rhs),
           reduced);

    // The whole Morley space never locks, so it shows when this one does.
    constraints.distribute(reduced);
    compare_with_morley(
      bending(), dof_handler, reduced, morley, result, report);
  }



  void
  PlateAnalysis::solve_vibrations(
    const LinearSolver::MakePreconditioner &multigrid)
  {
    parameters.require(!is_reduced ||
                         parameters.get("Solver/Type") != "iterative",
                       "Solver/Type",
                       "vibration modes in the reduced space need the "
                       "direct solver. Write auto.");
    WeakForm<2> inertia;
    inertia.cells().add(value(u), problem.mass(), value(u)).set_name("density");
    const Matrix &mass = assemble_mass(inertia, QGauss<2>(4));

    // Beyond the reduced space's dimension, the inverse gives rounding
    // errors.
    const double largest = 1e4 * matrix.linfty_norm() / mass.linfty_norm();
    const auto   eigenvalues =
      find_modes(is_reduced ?
                   inverse_in_reduced_space(dof_handler, constraints, matrix) :
                   inverse_for_modes(multigrid),
                 shift,
                 problem.n_eigenvalues);
    for (unsigned int k = 0; is_reduced && k < eigenvalues.size(); ++k)
      parameters.require(
        eigenvalues[k] > shift && eigenvalues[k] < largest,
        "Problem/Eigenvalues",
        "the reduced space has only " + std::to_string(k) +
          " dimensions on this mesh. Refine it, or ask for fewer.");
    record_frequencies(eigenvalues);
  }



  void
  PlateAnalysis::measure()
  {
    if (problem.exact_solution)
      measure_errors(dof_handler, solution, {*problem.exact_solution}, 2);
    probes.measure(
      mapping, dof_handler, solution, {"deflection"}, result.quantities);
    if (is_reduced || problem.n_eigenvalues > 0)
      return;

    // A point support on a held edge takes its node's force from that edge.
    condense_forces();
    take_point_reactions(supported_dofs, forces.value(), result);
    record_by_section(reactions(u, problem.held_edges()), {"reaction"});
  }



  double
  PlateAnalysis::estimate_error()
  {
    return problem.make_estimator(dof_handler).estimate(solution, indicators);
  }



  void
  PlateAnalysis::add_graphics(DataOut<2> &data_out) const
  {
    data_out.add_data_vector(solution, "deflection", DataOut<2>::type_dof_data);
    data_out.add_data_vector(solution, moments);
  }
} // namespace ncfe::apps
