// On each mesh of a sequence, finds u in the Morley space, or in the reduced
// one, with
//
//   (D (1 - nu) hess u, hess v) + (D nu lap u, lap v)
//     = (f, v) + sum_i F_i v(x_i) + <F, v> - <M, dv/dn>.

#include <ncfe/numerics/point_values.h>

#include "../common/output/probes.h"
#include "../common/solve/application.h"
#include "../common/solve/reduced_space.h"
#include "../common/solve/simulation.h"
#include "plate_output.h"

namespace ncfe::apps
{
  using namespace Operators;

  class Plate : public Simulation<2>
  {
  public:
    Plate(const Parameters &parameters, Report &report)
      : Simulation<2>(parameters,
                      report,
                      Equation::plate,
                      parameters.get_bool("Discretization/Reduced"))
      , problem(parameters, mesh.boundaries)
      , moments(problem)
      , is_reduced(parameters.get_bool("Discretization/Reduced"))
      , probes(parameters)
      , shift(problem.n_eigenvalues > 0 ?
                problem.below_spectrum(mesh.triangulation) :
                0)
    {
      if (problem.n_eigenvalues == 0)
        problem.require_support(mesh.triangulation);
      assembler.set_quadrature(problem.n_eigenvalues > 0 ?
                                 QGauss<2>(4) :
                                 discretization.rule.fixed_rule());
    }

  private:
    void
    constrain_boundary() override
    {
      supported_dofs = problem.constrain(dof_handler, constraints);
    }

    WeakForm<2>
    bending() const
    {
      WeakForm<2>  terms;
      const double nu = problem.poisson_ratio;
      terms.cells()
        .add(hessian(u), problem.rigidity(), hessian(u))
        .set_name("rigidity")
        .set_factor(1 - nu);
      terms.cells()
        .add(laplacian(u), problem.rigidity(), laplacian(u))
        .set_name("rigidity")
        .set_factor(nu);
      return terms;
    }

    void
    define_form() override
    {
      form = bending();
      if (shift != 0)
        form.cells().add(value(u), problem.mass(), value(u)).set_factor(-shift);
      source_form()
        .cells()
        .add_load(value(u), problem.source())
        .set_name("load");

      const auto edges = form.boundary(problem.ids_with_loads());
      edges.add_load(value(u), [this](const Site<2> &s) {
        return problem.edge_load(s).force;
      });
      edges.add_load(gradient(u), [this](const Site<2> &s) {
        return problem.edge_load(s).couple;
      });
    }

    void
    solve() override
    {
      const PointList<2>  &forces_at = problem.point_loads;
      const PointValues<2> points(dof_handler,
                                  forces_at.points,
                                  forces_at.name);
      if (is_reduced)
        warn_where_reduced_space_can_lock(mesh, report);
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
    solve_vibrations(const LinearSolver::MakePreconditioner &multigrid)
    {
      parameters.require(!is_reduced ||
                           parameters.get("Solver/Type") != "iterative",
                         "Solver/Type",
                         "vibration modes in the reduced space need the "
                         "direct solver. Write auto.");
      WeakForm<2> inertia;
      inertia.cells()
        .add(value(u), problem.mass(), value(u))
        .set_name("density");
      const Matrix &mass = assemble_mass(inertia, QGauss<2>(4));

      // Beyond the reduced space's dimension, the inverse gives rounding
      // errors.
      const double largest = 1e4 * matrix.linfty_norm() / mass.linfty_norm();
      const auto   eigenvalues =
        find_modes(is_reduced ? inverse_in_reduced_space(dof_handler,
                                                         constraints,
                                                         matrix) :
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
    measure() override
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
    estimate_error() override
    {
      return problem.make_estimator(dof_handler).estimate(solution, indicators);
    }

    void
    add_graphics(DataOut<2> &data_out) const override
    {
      data_out.add_data_vector(solution,
                               "deflection",
                               DataOut<2>::type_dof_data);
      data_out.add_data_vector(solution, moments);
    }

    const FEValuesExtractors::Scalar u{0};
    const PlateProblem               problem;
    const Moments                    moments;
    const bool                       is_reduced;
    const Probes<2>                  probes;

    std::vector<types::global_dof_index> supported_dofs;

    /// With it, a plate that is not held can vibrate too.
    const double shift;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  const auto run = [](const Parameters &parameters, Report &report) {
    parameters.require(
      parameters.get_count("Dimension") == 2,
      "Dimension",
      "a plate is two-dimensional. Set it to 2, or run ncfe-elasticity.");
    Plate(parameters, report).run();
  };
  return run_application({"ncfe-plate",
                          "Solves for Kirchhoff plates and the biharmonic "
                          "equation with the quadrilateral Morley element.",
                          Equation::plate,
                          PlateProblem::declare_parameters,
                          run},
                         argc,
                         argv);
}
