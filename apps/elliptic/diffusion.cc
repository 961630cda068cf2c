#include <ncfe/dofs/condense.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/interpolate.h>

#include "diffusion.h"

namespace ncfe::apps
{
  template <int dim>
  Diffusion<dim>::Diffusion(const Parameters &parameters, Report &report)
    : Base(parameters, report, Equation::elliptic)
    , problem(parameters, mesh, report)
    , probes(parameters)
  {}



  template <int dim>
  void
  Diffusion<dim>::assemble_system()
  {
    // In a time step, the past fixes the constant.
    if (!this->stepper)
      floating = problem.find_floating_parts(this->discretization,
                                             dof_handler,
                                             constraints,
                                             this->null_vectors.value());
    if (linear_solver.iterates(true) && problem.n_eigenvalues == 0 &&
        floating.empty() &&
        PreconditionElliptic::suits_multigrid(dof_handler.get_fe(),
                                              mesh.triangulation))
      return assembler.assemble_rhs(rhs);
    assembler.reinit_matrix(matrix);
    assembler.assemble(matrix, rhs);
    has_matrix = true;
  }



  template <int dim>
  void
  Diffusion<dim>::solve()
  {
    GlobalVector unknowns = this->owned_vector();
    contrast              = 1;
    if (!std::exchange(has_matrix, false))
      {
        if (const auto outcome = try_multigrid(unknowns))
          return this->accept(*outcome, unknowns);
        assembler.reinit_matrix(matrix);
        assembler.assemble_matrix(matrix);
      }
    assembler.reinit();
    if (problem.n_eigenvalues > 0)
      return solve_eigenproblem();

    const SolverOutcome outcome = solve_with_matrix(unknowns);
    for (const FloatingPart<dim> &part : floating)
      part.match_mean(
        [&](const Point<dim> &x) {
          return problem.exact_solution ? (*problem.exact_solution)(x) : 0.;
        },
        unknowns);
    this->accept(outcome, unknowns);
  }



  template <int dim>
  bool
  Diffusion<dim>::needs_precision(const LinearSolver::Operator &A,
                                  const GlobalVector           &diagonal) const
  {
    if (PreciseSolver<dim>::is_needed(dof_handler, constraints, diagonal))
      return true;
    if (!floating.empty() || !problem.ids_of({"dirichlet"}).empty())
      return false;

    // A weak Robin condition or reaction leaves the constant little energy.
    GlobalVector one = this->owned_vector(), product = this->owned_vector();
    ncfe::interpolate(mapping,
                      dof_handler,
                      Functions::ConstantFunction<dim>(1.),
                      one);
    this->null_vectors.value().remove_from(one);
    constraints.set_zero(one);
    A.vmult(product, one);
    const double energy = std::abs(product * one);
    one.scale(one);
    return energy < 3e-8 * (one * diagonal);
  }



  template <int dim>
  std::optional<SolverOutcome>
  Diffusion<dim>::try_multigrid(GlobalVector &unknowns)
  {
    return linear_solver.try_multigrid(
      assembler, [&](const MatrixFreeOperator &A, const Inverse &multigrid) {
        // That is thrice what the hardest element takes.
        constexpr unsigned int patience = 100;
        AssertThrow(problem.is_definite(),
                    SolverFailure("A coefficient is negative."));
        GlobalVector diagonal = A.inverse_diagonal(rhs)->get_vector();
        for (double &entry : diagonal)
          entry = 1 / entry;
        if (!needs_precision(A, diagonal))
          return linear_solver.iterate(
            A, multigrid, unknowns, rhs, true, patience);

        // The reactions need that of the constrained DoFs too.
        diagonal = 0;
        assembler.assemble_diagonal(diagonal);
        PreciseSolver<dim> precise(linear_solver,
                                   assembler,
                                   constraints,
                                   diagonal);
        SolverOutcome      outcome = precise.iterate(
          A, multigrid, unknowns, this->assemble_loads(), patience / 2);
        this->forces = precise.method.get_forces();
        contrast     = precise.method.get_contrast();
        return outcome;
      });
  }



  template <int dim>
  SolverOutcome
  Diffusion<dim>::solve_with_matrix(GlobalVector &unknowns)
  {
    const auto remove_net_sources = [this](GlobalVector &vector) {
      for (const FloatingPart<dim> &part : floating)
        part.remove_net_source(vector);
    };
    if (!floating.empty() && problem.has_given_data())
      {
        GlobalVector fine_rhs = this->precise_loads();
        condense(constraints, fine_rhs);
        check_compatibility(floating, rhs, fine_rhs, report);
      }
    remove_net_sources(rhs);

    const GlobalVector diagonal = diagonal_of(matrix);
    for (const FloatingPart<dim> &part : floating)
      part.pin(matrix, matrix.linfty_norm() / 4);
    const bool is_definite = problem.is_definite();
    if (!needs_precision(matrix, diagonal))
      return linear_solver.solve(
        matrix, preconditioner(), unknowns, rhs, is_definite);

    // Only a small remainder may be left to take out of each residual.
    GlobalVector loads = this->assemble_loads(), condensed = loads;
    condense(constraints, condensed);
    loads -= condensed;
    remove_net_sources(condensed);
    loads += condensed;

    PreciseSolver<dim> precise(linear_solver, assembler, constraints, diagonal);
    precise.method.make_compatible = remove_net_sources;
    if (!is_definite)
      precise.krylov = PreciseSolver<dim>::Krylov::gmres;
    SolverOutcome outcome =
      precise.solve(matrix, preconditioner(), unknowns, loads, is_definite);
    this->forces = precise.method.get_forces();
    contrast     = precise.method.get_contrast();
    return outcome;
  }



  template <int dim>
  void
  Diffusion<dim>::solve_eigenproblem()
  {
    const auto add_mass = [this](WeakForm<dim> &terms) {
      return terms.cells().add(
        Operators::value(u),
        [this](const Point<dim> &x) { return problem.model.weight(x); },
        Operators::value(u));
    };
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    WeakForm<dim>             inertia;
    add_mass(inertia);
    const Matrix &mass = this->assemble_mass(
      inertia,
      default_quadrature(fe, 2 * fe.degree + problem.model.is_axisymmetric));

    // The shift lies below the spectrum by about its spacing, the least
    // diffusion over the area.
    const double shift = problem.lowest_reaction() -
                         matrix.linfty_norm() /
                           (mass.linfty_norm() * 10 * mass.m()) /
                           std::max(1.,
                                    stiffness_contrast(dof_handler,
                                                       constraints,
                                                       diagonal_of(matrix)) /
                                      100);
    matrix.add(-shift, mass);
    add_mass(this->form).set_factor(-shift);
    this->find_modes(this->inverse_for_modes(preconditioner()),
                     shift,
                     problem.n_eigenvalues);
  }



  template <int dim>
  LinearSolver::MakePreconditioner
  Diffusion<dim>::preconditioner() const
  {
    return [this]() {
      return Inverse::make<PreconditionElliptic>(dof_handler,
                                                 constraints,
                                                 matrix);
    };
  }



  template <int dim>
  void
  Diffusion<dim>::measure()
  {
    if (problem.n_eigenvalues > 0)
      return;
    if (problem.exact_solution)
      this->measure_errors(dof_handler,
                           this->solution,
                           {*problem.exact_solution},
                           1);

    const FluxOutput<dim> flux(problem);
    probes.measure(mapping,
                   dof_handler,
                   this->solution,
                   {"solution"},
                   this->result.quantities,
                   &flux);
    if (contrast > 1e8 &&
        Utilities::MPI::max(int(flux.has_met_flat_place), MPI_COMM_WORLD))
      report.warn("A probe lies where the solution varies by less than its "
                  "rounding errors, so its flux has no correct digit. The "
                  "boundary fluxes are right.");

    Supports<dim> held;
    for (const types::boundary_id id : problem.ids_of({"dirichlet"}))
      held.prescribed[id] = {};
    auto inflows = this->reactions(u, held, flux.inflow_of(this->solution));
    for (const auto &[id, inflow] : problem.natural_inflows(
           this->discretization, dof_handler, this->solution))
      inflows[id][0] = inflow;
    for (auto &entry : inflows)
      entry.second *= -1;
    this->record_by_section(inflows, {"boundary_flux"});
  }



  template <int dim>
  double
  Diffusion<dim>::estimate_error()
  {
    return problem.make_estimator(mapping, dof_handler)
      .estimate(this->solution, this->indicators);
  }



  template <int dim>
  void
  Diffusion<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    data_out.add_data_vector(this->solution,
                             "solution",
                             DataOut<dim>::type_dof_data);
  }



  template class Diffusion<2>;
  template class Diffusion<3>;
} // namespace ncfe::apps
