#include <deal.II/lac/trilinos_precondition.h>

#include "step_solver.h"

namespace ncfe::apps
{
  template <int dim>
  StepSolver<dim>::StepSolver(SaddleSolver<dim>    &solver,
                              Matrix               &matrix,
                              const Assembler<dim> &plain_assembler)
    : solver(solver)
    , matrix(matrix)
    , plain_assembler(plain_assembler)
    , has_vanka(
        PreconditionVanka::supports(plain_assembler.get_dof_handler().get_fe()))
  {}



  template <int dim>
  SolverOutcome
  StepSolver<dim>::solve_newton_step(GlobalVector       &unknowns,
                                     const GlobalVector &rhs)
  {
    LinearSolver::MakePreconditioner make;
    if (has_vanka)
      make = [this]() {
        return Inverse::make<PreconditionVanka>(matrix, plain_assembler);
      };

    // A small matrix is factorized sooner than multigrid is set up.
    const bool iterates =
      has_vanka && !iteration_has_failed && matrix.m() > 5000;
    SolverOutcome outcome =
      solver.solve_step(matrix, unknowns, rhs, make, iterates, 1e-4);
    iteration_has_failed |= !outcome.n_steps;
    return outcome;
  }



  template <int dim>
  Inverse
  StepSolver<dim>::with_incomplete_factors(const Inverse &velocity) const
  {
    const auto rows = std::make_shared<Matrix>();
    rows->copy_from(matrix);
    rows->clear_rows(
      std::vector<types::global_dof_index>(solver.pressure_dofs.begin(),
                                           solver.pressure_dofs.end()),
      1);
    return {velocity.name,
            [this,
             rows,
             velocity,
             factors = Inverse::make<TrilinosWrappers::PreconditionILU>(
               *rows)](GlobalVector &result, const GlobalVector &source) {
              GlobalVector residual(source), update(source);
              velocity.vmult(result, source);
              solver.scale_pressure(result, 0);
              rows->residual(residual, result, source);
              factors.vmult(update, residual);
              result += update;
            }};
  }



  template <int dim>
  Inverse
  StepSolver<dim>::make_for_time_step(const double factor)
  {
    if (has_long_steps)
      return Inverse::make<PreconditionVanka>(matrix, plain_assembler);
    if (!has_vanka)
      return solver.make_schur_preconditioner(
        matrix,
        factor,
        with_incomplete_factors(solver.invert_velocity(matrix, factor)));

    if (std::abs(factor - factor_of_block) > 0.01 * factor)
      {
        // For the smooth pressures that the smoother leaves, the diagonal of
        // the mass matrix is too light.
        block = solver.make_schur_preconditioner(
          matrix, 1.5 * factor, solver.invert_velocity(matrix, factor));
        factor_of_block = factor;
      }
    PreconditionVanka::AdditionalData data(n_sweeps);
    data.correction = block.value().vmult;
    return {
      block.value().name,
      Inverse::make<PreconditionVanka>(matrix, plain_assembler, data).vmult};
  }



  template <int dim>
  SolverOutcome
  StepSolver<dim>::solve_time_step(GlobalVector       &unknowns,
                                   const GlobalVector &rhs,
                                   const double        factor)
  {
    const bool is_new = !kept;
    guess.improve(matrix, unknowns, rhs);
    SolverOutcome outcome = solver.solve_step(
      matrix,
      unknowns,
      rhs,
      [&]() { return kept ? *kept : kept.emplace(make_for_time_step(factor)); },
      !iteration_has_failed,
      0);

    guess.remember(unknowns);

    // The first matrices differ much.
    const bool         has_settled = ++n_time_steps > 3;
    const unsigned int n_steps =
      outcome.n_steps.value_or(numbers::invalid_unsigned_int);
    if (is_new)
      steps_when_new = n_steps;
    const unsigned int wanted_sweeps =
      !has_vanka || has_long_steps ? n_sweeps :
      is_new && n_steps > 18       ? std::min(2 * n_sweeps, 8u) :
      has_settled && n_steps < 14  ? std::max(n_sweeps / 2, 2u) :
                                     n_sweeps;
    if (!has_settled || n_steps > steps_when_new + 1 || !outcome.n_steps ||
        wanted_sweeps != n_sweeps)
      kept.reset();
    n_sweeps = wanted_sweeps;
    if (is_new && has_vanka && !has_long_steps && n_steps > 40)
      {
        has_long_steps = true;
        kept.reset();
      }
    else if (is_new && has_settled && !outcome.n_steps)
      iteration_has_failed = true;
    return outcome;
  }



  template class StepSolver<2>;
  template class StepSolver<3>;
} // namespace ncfe::apps
