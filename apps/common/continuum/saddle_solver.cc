#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/collective.h>
#include <ncfe/solvers/saddle_point.h>

#include "saddle_solver.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * From the geometric mean of the stiffness over the cells' size. In a time
     * step, the inertia adds to it.
     */
    template <int dim>
    double
    unit_of_pressure(const VectorProblem<dim> &problem,
                     const Triangulation<dim> &tria,
                     const double              time_step)
    {
      double sum = 0;
      throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned())
            sum += std::log(
              problem.law_at(cell->material_id(), cell->center()).a.value /
                cell->diameter() +
              (time_step > 0 ? cell->diameter() / (8 * time_step) : 0));
      });
      return 4 * std::exp(Utilities::MPI::sum(sum, MPI_COMM_WORLD) /
                          tria.n_global_active_cells());
    }
  } // namespace



  template <int dim>
  SaddleSolver<dim>::SaddleSolver(const VectorProblem<dim>  &problem,
                                  const Discretization<dim> &discretization,
                                  const Mesh<dim>           &mesh,
                                  const DoFHandler<dim>     &dof_handler,
                                  const AffineConstraints<double> &constraints,
                                  const LinearSolver &linear_solver,
                                  const bool          has_slip_walls,
                                  const double        time_step)
    : pressure_unit(unit_of_pressure(problem, mesh.triangulation, time_step))
    , discretization(discretization)
    , dof_handler(dof_handler)
    , constraints(constraints)
    , linear_solver(linear_solver)
    , pins_always(Utilities::MPI::max(
        int((dim == 3 && mesh.triangulation.has_hanging_nodes()) ||
            discretization.geometry_order > 1 || has_slip_walls ||
            mesh.relative_rounding() > 1e-12),
        MPI_COMM_WORLD))
    , couples_components(has_slip_walls || !problem.is_incompressible)
  {
    using namespace Operators;
    const FEValuesExtractors::Vector u(0);
    const FEValuesExtractors::Scalar p(dim);
    const FiniteElement<dim>        &fe = dof_handler.get_fe();

    laplacian.cells().add(
      gradient(u),
      [&](const Site<dim> &s) {
        const auto law = problem.law_at(s.material_id, s.point);
        return law.a.value + law.b.value;
      },
      gradient(u));
    pressure_dofs.set_size(dof_handler.n_dofs());
    if (fe.n_components() == dim)
      return;

    schur.cells()
      .add(
        value(p),
        [&](const Site<dim> &s) {
          const auto law = problem.discrete_law(s, fe);
          return problem.model.weight(s.point) *
                 (law.compliance + 1 / (law.a.value + law.b.value));
        },
        value(p))
      .set_factor(pressure_unit * pressure_unit);
    pressure_dofs = DoFTools::extract_dofs(dof_handler, fe.component_mask(p));
  }



  template <int dim>
  Assembler<dim>
  SaddleSolver<dim>::assembler_of(const WeakForm<dim> &form) const
  {
    Assembler<dim> assembler(form, dof_handler, constraints);
    discretization.rule.apply_fixed_rule(assembler);
    return assembler;
  }



  template <int dim>
  Inverse
  SaddleSolver<dim>::make_preconditioner(const Matrix &matrix)
  {
    if (!factorizes_block && (couples_components || !inverse_velocity))
      inverse_velocity = invert_velocity(matrix, 0);
    Inverse velocity =
      factorizes_block ?
        Inverse::factorize("a factorized block", matrix, pressure_dofs) :
        inverse_velocity.value();
    if (schur.get_terms().empty())
      return velocity;

    const std::string name = velocity.name;
    Inverse           block =
      Inverse::make<PreconditionSaddlePoint>(matrix,
                                             assembler_of(schur),
                                             FEValuesExtractors::Scalar(dim),
                                             std::move(velocity));
    block.name = name;
    return block;
  }



  template <int dim>
  Inverse
  SaddleSolver<dim>::invert_velocity(const Matrix &matrix,
                                     const double  factor) const
  {
    const FEValuesExtractors::Vector u(0);
    if (couples_components)
      return Inverse::make<PreconditionElasticity>(dof_handler,
                                                   constraints,
                                                   matrix,
                                                   u);
    WeakForm<dim> block = laplacian;
    if (factor > 0)
      block.cells().add(Operators::value(u), factor, Operators::value(u));
    return Inverse::make<PreconditionElliptic>(assembler_of(block), u);
  }



  template <int dim>
  Inverse
  SaddleSolver<dim>::make_schur_preconditioner(const Matrix &matrix,
                                               const double  factor,
                                               Inverse       velocity) const
  {
    const auto    u = Operators::value(FEValuesExtractors::Vector(0));
    WeakForm<dim> inertia;
    inertia.cells().add(u, factor, u);

    const auto made = std::make_shared<PreconditionSaddlePoint>();
    made->initialize(matrix,
                     assembler_of(schur),
                     FEValuesExtractors::Scalar(dim),
                     std::move(velocity));
    made->add_inertia(matrix, assembler_of(inertia));
    return {"a Schur complement",
            [made](GlobalVector &result, const GlobalVector &source) {
              made->vmult(result, source);
            }};
  }



  template <int dim>
  void
  SaddleSolver<dim>::pin_pressure(Matrix &matrix) const
  {
    if (closed_parts.empty())
      return;
    if (!pin_entry)
      {
        GlobalVector entries(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
        assembler_of(schur).assemble_diagonal(entries);
        pin_entry = -entries.linfty_norm();
      }
    for (const FloatingPart<dim> &part : closed_parts)
      part.pin(matrix, pin_entry.value());
  }



  template <int dim>
  GlobalVector
  SaddleSolver<dim>::driving_loads(const Matrix       &matrix,
                                   const GlobalVector &unknowns,
                                   const GlobalVector &rhs) const
  {
    GlobalVector pressure(unknowns), loads(unknowns);
    scale_pressure(pressure, 0);
    pressure.sadd(-1, unknowns);
    matrix.residual(loads, pressure, rhs);

    // Only a much smaller one is worth more steps.
    return loads.l2_norm() < 1e-2 * rhs.l2_norm() ? loads : rhs;
  }



  template <int dim>
  bool
  SaddleSolver<dim>::accepts(const double        residual,
                             const Matrix       &matrix,
                             const GlobalVector &unknowns,
                             const GlobalVector &rhs) const
  {
    return linear_solver.accepts(residual, matrix, unknowns, rhs) &&
           (residual <=
              2 * linear_solver.target(driving_loads(matrix, unknowns, rhs)) ||
            residual <= LinearSolver::rounding_errors(matrix, unknowns));
  }



  template <int dim>
  SolverOutcome
  SaddleSolver<dim>::iterate(const Matrix       &matrix,
                             const Inverse      &preconditioner,
                             GlobalVector       &unknowns,
                             const GlobalVector &rhs,
                             const double        forcing,
                             const unsigned int  patience) const
  {
    // GMRES stalls at rounding errors, whose size follows the solution's.
    GlobalVector scratch(unknowns);
    if (unknowns.linfty_norm() == 0)
      preconditioner.vmult(scratch, rhs);
    double rounding = LinearSolver::rounding_errors(matrix, scratch) / 100;

    unsigned int n_steps = 0;
    const auto   reach   = [&](const double target) {
      const double residual = matrix.residual(scratch, unknowns, rhs);
      if (residual <= std::max(target, rounding))
        return;
      using GMRES = SolverGMRES<GlobalVector>;
      n_steps += linear_solver.control(
        [&](SolverControl &control) {
          GMRES(control,
                typename GMRES::AdditionalData(factorizes_block ? 300 : 100,
                                               true))
            .solve(matrix, unknowns, rhs, preconditioner);
        },
        std::max(forcing, std::max(target, rounding) / residual),
        patience);
    };

    // Under a load that is mostly a gradient, a small viscosity would turn the
    // usual residual into a large velocity.
    const auto target = [&]() {
      return linear_solver.target(driving_loads(matrix, unknowns, rhs));
    };
    const double first_target = target();
    reach(first_target);
    if (forcing == 0)
      {
        if (const double second = target(); second < first_target / 100)
          {
            rounding =
              std::max(rounding,
                       LinearSolver::rounding_errors(matrix, unknowns) / 100);
            reach(second);
          }
        linear_solver.check_residual(matrix, unknowns, rhs);
      }
    return {"GMRES with " + preconditioner.name, n_steps};
  }



  template <int dim>
  void
  SaddleSolver<dim>::factorize(Matrix             &matrix,
                               GlobalVector       &unknowns,
                               const GlobalVector &rhs) const
  {
    pin_pressure(matrix);

    // Pivoting loses digits, which a second pass restores.
    const Factorization factors(matrix);
    GlobalVector        residual(unknowns), update(unknowns);
    factors.vmult(unknowns, rhs);
    matrix.residual(residual, unknowns, rhs);
    factors.vmult(update, residual);
    unknowns += update;
    linear_solver.check_residual(matrix, unknowns, rhs);
  }



  template <int dim>
  SolverOutcome
  SaddleSolver<dim>::solve(Matrix             &matrix,
                           GlobalVector       &unknowns,
                           const GlobalVector &rhs)
  {
    return linear_solver.choose(
      true,
      [&]() {
        if (pins_always)
          pin_pressure(matrix);
        return iterate(matrix,
                       make_preconditioner(matrix),
                       unknowns,
                       rhs,
                       0,
                       linear_solver.max_iterations);
      },
      [&]() { factorize(matrix, unknowns, rhs); });
  }



  template <int dim>
  SolverOutcome
  SaddleSolver<dim>::solve_step(
    Matrix                                 &matrix,
    GlobalVector                           &unknowns,
    const GlobalVector                     &rhs,
    const LinearSolver::MakePreconditioner &make_inverse,
    const bool                              prefers_iteration,
    const double                            forcing)
  {
    // A factorization costs about as much as this many steps of multigrid.
    const unsigned int patience =
      linear_solver.iterates(false) ? linear_solver.max_iterations : 80;
    factorizes_block = !make_inverse;
    return linear_solver.choose(
      prefers_iteration,
      [&]() {
        if (pins_always || make_inverse)
          pin_pressure(matrix);
        return iterate(matrix,
                       make_inverse ? make_inverse() :
                                      make_preconditioner(matrix),
                       unknowns,
                       rhs,
                       forcing,
                       patience);
      },
      [&]() { factorize(matrix, unknowns, rhs); },
      true);
  }



  template <int dim>
  GlobalVector
  SaddleSolver<dim>::diagonal(const Matrix &matrix) const
  {
    GlobalVector entries = diagonal_of(matrix);
    scale_pressure(entries, 0);
    assembler_of(schur).assemble_diagonal(entries);
    return entries;
  }



  template <int dim>
  PreciseSolver<dim>
  SaddleSolver<dim>::make_precise(Assembler<dim> &assembler,
                                  Matrix         &matrix) const
  {
    PreciseSolver<dim> precise(linear_solver,
                               assembler,
                               constraints,
                               diagonal(matrix));
    precise.krylov                 = PreciseSolver<dim>::Krylov::gmres;
    precise.method.make_compatible = [this](GlobalVector &residual) {
      remove_net_flux(residual);
    };
    pin_pressure(matrix);
    return precise;
  }



  template <int dim>
  void
  SaddleSolver<dim>::remove_net_flux(GlobalVector &rhs) const
  {
    for (const FloatingPart<dim> &part : closed_parts)
      part.remove_net_source(rhs);
  }



  template <int dim>
  void
  SaddleSolver<dim>::scale_pressure(GlobalVector &owned,
                                    const double  factor) const
  {
    double *const entries = owned.begin();
    for (const auto dof : pressure_dofs)
      entries[dof_handler.locally_owned_dofs().index_within_set(dof)] *= factor;
  }



  template class SaddleSolver<2>;
  template class SaddleSolver<3>;
} // namespace ncfe::apps
