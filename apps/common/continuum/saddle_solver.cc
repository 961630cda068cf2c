#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/collective.h>
#include <ncfe/solvers/saddle_point.h>

#include "saddle_solver.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * From the geometric mean of the stiffness over the cells' size.
     */
    template <int dim>
    double
    unit_of_pressure(const VectorProblem<dim> &problem,
                     const Triangulation<dim> &tria)
    {
      double sum = 0;
      throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned())
            sum += std::log(
              problem.law_at(cell->material_id(), cell->center()).a.value /
              cell->diameter());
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
                                  const bool          has_slip_walls)
    : pressure_unit(unit_of_pressure(problem, mesh.triangulation))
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
    const FEValuesExtractors::Vector u(0);
    const bool is_factorized = factorizes_block || !is_symmetric;
    if (!is_factorized && !couples_components && !inverse_laplacian)
      inverse_laplacian =
        Inverse::make<PreconditionElliptic>(assembler_of(laplacian), u);
    Inverse velocity =
      is_factorized ?
        Inverse::factorize("a factorized block", matrix, pressure_dofs) :
      couples_components ? Inverse::make<PreconditionElasticity>(dof_handler,
                                                                 constraints,
                                                                 matrix,
                                                                 u) :
                           inverse_laplacian.value();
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
  void
  SaddleSolver<dim>::pin_pressure(Matrix &matrix) const
  {
    if (closed_parts.empty())
      return;
    GlobalVector entries(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    assembler_of(schur).assemble_diagonal(entries);
    for (const FloatingPart<dim> &part : closed_parts)
      part.pin(matrix, -entries.linfty_norm());
  }



  template <int dim>
  SolverOutcome
  SaddleSolver<dim>::solve(Matrix             &matrix,
                           GlobalVector       &unknowns,
                           const GlobalVector &rhs,
                           const bool          prefers_iteration,
                           const double        forcing)
  {
    GlobalVector scratch(unknowns);
    const auto   iterative = [&]() -> SolverOutcome {
      if (pins_always)
        pin_pressure(matrix);
      const Inverse preconditioner = make_preconditioner(matrix);

      // GMRES stalls at rounding errors, whose size follows the solution's.
      const double residual = matrix.residual(scratch, unknowns, rhs);
      preconditioner.vmult(scratch, rhs);
      const double target =
        std::max(linear_solver.target(rhs),
                 LinearSolver::rounding_errors(matrix, scratch) / 100);

      using GMRES                = SolverGMRES<GlobalVector>;
      const unsigned int n_steps = linear_solver.control(
        [&](SolverControl &control) {
          GMRES(control,
                typename GMRES::AdditionalData(is_symmetric ? 100 : 300, true))
            .solve(matrix, unknowns, rhs, preconditioner);
        },
        std::max(forcing, target / (residual + 1e-300)));
      if (forcing == 0)
        linear_solver.check_residual(matrix, unknowns, rhs);
      return {"GMRES with " + preconditioner.name, n_steps};
    };

    const auto direct = [&]() {
      pin_pressure(matrix);

      // Pivoting loses digits, which a second pass restores.
      const Factorization factors(matrix);
      GlobalVector        update(unknowns);
      factors.vmult(unknowns, rhs);
      matrix.residual(scratch, unknowns, rhs);
      factors.vmult(update, scratch);
      unknowns += update;
      linear_solver.check_residual(matrix, unknowns, rhs);
    };
    return linear_solver.choose(prefers_iteration, iterative, direct);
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
