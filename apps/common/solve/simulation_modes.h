#ifndef ncfe_common_simulation_modes_h
#define ncfe_common_simulation_modes_h

// The members of Simulation that find eigenpairs.

#include <ncfe/base/messages.h>
#include <ncfe/solvers/eigensolver.h>

#include "simulation.h"

namespace ncfe::apps
{
  template <int dim>
  const Matrix &
  Simulation<dim>::assemble_mass(const WeakForm<dim>   &inertia,
                                 const Quadrature<dim> &rule)
  {
    Assembler<dim> for_mass(inertia, dof_handler, constraints);
    for_mass.set_mapping(mapping);
    for_mass.set_quadrature(rule);
    mass.reinit(matrix);
    for_mass.assemble_matrix(mass);
    return mass;
  }



  template <int dim>
  Inverse
  Simulation<dim>::inverse_for_modes(
    const LinearSolver::MakePreconditioner &make_preconditioner)
  {
    const GlobalVector diagonal = diagonal_of(matrix);
    if (!PreciseSolver<dim>::is_needed(dof_handler, constraints, diagonal))
      return linear_solver.inverse_of(matrix, make_preconditioner);
    const auto    precise = std::make_shared<PreciseSolver<dim>>(linear_solver,
                                                              assembler,
                                                              constraints,
                                                              diagonal);
    const Inverse inverse = precise->inverse_of(matrix, make_preconditioner);
    return {inverse.name,
            [precise, inverse](GlobalVector       &result,
                               const GlobalVector &source) {
              inverse.vmult(result, source);
            }};
  }



  template <int dim>
  std::vector<double>
  Simulation<dim>::find_modes(const Inverse     &inverse,
                              const double       shift,
                              const unsigned int count,
                              const unsigned int n_rigid,
                              const IndexSet    &massless_dofs)
  {
    // The eigensolver leaves constrained DoFs out.
    AffineConstraints<double> left_out;
    reinit_constraints(left_out, dof_handler);
    for (const auto &line : constraints.get_lines())
      left_out.add_line(line.index);
    for (const auto dof : massless_dofs)
      left_out.add_line(dof);
    left_out.close();

    result.solver = "Krylov-Schur, " + inverse.name;
    std::vector<double> eigenvalues;
    modes.clear();
    modes.reserve(count);
    for (const Eigenpair &pair :
         lowest_eigenpairs(inverse, mass, left_out, count))
      {
        eigenvalues.push_back(modes.size() < n_rigid ? 0 : pair.value + shift);
        modes.push_back(completed(pair.vector));
        result.quantities.emplace_back("lambda_" + std::to_string(modes.size()),
                                       eigenvalues.back());
      }
    report.print("  Solve:    the lowest eigenvalue is " +
                 describe(eigenvalues[0], 10));
    return eigenvalues;
  }



  template <int dim>
  void
  Simulation<dim>::record_frequencies(const std::vector<double> &eigenvalues)
  {
    for (unsigned int k = 0; k < eigenvalues.size(); ++k)
      result.quantities.emplace_back("frequency_" + std::to_string(k + 1),
                                     std::sqrt(std::max(0., eigenvalues[k])) /
                                       (2 * numbers::PI));
  }
} // namespace ncfe::apps

#endif
