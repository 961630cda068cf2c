#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include "precise_solver.h"

namespace ncfe::apps
{
  GlobalVector
  diagonal_of(const Matrix &matrix)
  {
    GlobalVector diagonal(matrix.locally_owned_range_indices(),
                          matrix.get_mpi_communicator());
    matrix.trilinos_matrix().ExtractDiagonalCopy(
      *diagonal.trilinos_vector()(0));
    return diagonal;
  }



  template <int dim>
  bool
  PreciseSolver<dim>::is_needed(const DoFHandler<dim>           &dof_handler,
                                const AffineConstraints<double> &constraints,
                                const GlobalVector              &diagonal)
  {
    constexpr double harmless = 1e3;

    // A look at all DoFs at once often saves the walk over the cells.
    GlobalVector of_free_dofs(diagonal);
    constraints.set_zero(of_free_dofs);
    double least = std::numeric_limits<double>::max();
    for (const double entry : of_free_dofs)
      least = entry != 0 ? std::min(least, std::abs(entry)) : least;
    return of_free_dofs.linfty_norm() / harmless >
             Utilities::MPI::min(least, MPI_COMM_WORLD) &&
           stiffness_contrast(dof_handler, constraints, diagonal) > harmless;
  }



  template <int dim>
  PreciseSolver<dim>::PreciseSolver(
    const LinearSolver              &linear_solver,
    Assembler<dim>                  &assembler,
    const AffineConstraints<double> &constraints,
    const GlobalVector              &diagonal)
    : method(assembler, constraints, diagonal)
    , linear_solver(linear_solver)
  {
    method.tolerance = linear_solver.tolerance;
    method.max_steps = linear_solver.max_iterations;
  }



  template <int dim>
  void
  PreciseSolver<dim>::explain(const std::function<void()> &work) const
  {
    try
      {
        work();
      }
    catch (const ExcIllConditioned &failure)
      {
        throw SolverFailure(
          message_of(failure) + " " +
          (method.get_contrast() > 1e10 ?
             "The stiffness of the materials differs by a factor of " +
               describe(method.get_contrast(), 2) +
               ". Lower the largest: beyond 1e8 times the others, it is as "
               "good "
               "as infinite." :
             other_cause));
      }
  }



  template <int dim>
  SolverOutcome
  PreciseSolver<dim>::iterate(const LinearSolver::Operator &matrix,
                              const Inverse                &preconditioner,
                              GlobalVector                 &solution,
                              const GlobalVector           &loads,
                              const unsigned int            patience)
  {
    method.max_steps_per_round = patience;
    unsigned int n_steps       = 0;
    try
      {
        explain([&]() {
          n_steps =
            method.solve(krylov, matrix, solution, loads, preconditioner);
        });
      }
    catch (const SolverFailure &failure)
      {
        throw SolverFailure(message_of(failure) +
                            " Raise Solver/Tolerance or Solver/Max iterations, "
                            "or set Solver/Type = direct.");
      }
    return {(krylov == Krylov::cg ? "CG with " : "GMRES with ") +
              preconditioner.name,
            n_steps};
  }



  template <int dim>
  SolverOutcome
  PreciseSolver<dim>::solve(
    const Matrix                           &matrix,
    const LinearSolver::MakePreconditioner &make_preconditioner,
    GlobalVector                           &solution,
    const GlobalVector                     &loads,
    const bool                              prefers_iteration)
  {
    const bool can_give_up =
      !linear_solver.iterates(false) && has_affordable_factors<dim>(matrix.m());
    return linear_solver.choose(
      prefers_iteration,
      [&]() {
        return iterate(matrix,
                       make_preconditioner(),
                       solution,
                       loads,
                       can_give_up ? 100 : numbers::invalid_unsigned_int);
      },
      [&]() { factorized(matrix).vmult(solution, loads); },
      can_give_up);
  }



  template <int dim>
  Inverse
  PreciseSolver<dim>::factorized(const Matrix &matrix)
  {
    std::shared_ptr<Factorization> factors;
    explain([&]() {
      try
        {
          factors = std::make_shared<Factorization>(matrix);
        }
      catch (const SolverFailure &failure)
        {
          throw ExcIllConditioned(message_of(failure));
        }
    });
    return {"direct",
            [this, factors](GlobalVector &solution, const GlobalVector &loads) {
              explain([&]() { method.solve(*factors, solution, loads); });
            }};
  }



  template <int dim>
  Inverse
  PreciseSolver<dim>::inverse_of(
    const Matrix                           &matrix,
    const LinearSolver::MakePreconditioner &make_preconditioner,
    const bool                              prefers_iteration)
  {
    if (!linear_solver.iterates(prefers_iteration))
      return factorized(matrix);
    const Inverse preconditioner = make_preconditioner();
    return {(krylov == Krylov::cg ? "CG with " : "GMRES with ") +
              preconditioner.name,
            [this, &matrix, preconditioner](GlobalVector       &solution,
                                            const GlobalVector &loads) {
              iterate(matrix, preconditioner, solution, loads);
            }};
  }



  template class PreciseSolver<2>;
  template class PreciseSolver<3>;
} // namespace ncfe::apps
