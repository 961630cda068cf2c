#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/components.h>
#include <ncfe/numerics/error_estimator.h>

#include <list>

#include "../common/preconditioner.h"
#include "boundary_terms.h"
#include "elliptic_solver.h"

namespace ncfe::apps
{
  using internal::describe;

  template <int dim>
  EllipticSolver<dim>::EllipticSolver(const Parameters &parameters,
                                      Report           &report)
    : Base(parameters, report, Equation::elliptic)
    , problem(parameters, mesh.boundaries)
  {}



  template <int dim>
  void
  EllipticSolver<dim>::constrain_boundary()
  {
    if (problem.hold_stiff_robin_boundaries(mesh.triangulation))
      report.print("  Note:     a Robin coefficient is so large that it holds "
                   "u = g / beta.");

    std::list<ScalarFunctionFromFunctionObject<dim>> functions;
    BoundaryFunctions<dim>                           dirichlet;
    for (const BoundarySection &section : mesh.boundaries)
      for (const types::boundary_id id : section.ids)
        if (problem.is_dirichlet(id))
          dirichlet[id] =
            &functions.emplace_back([this, id](const Point<dim> &p) {
              return problem.dirichlet_value(id, p);
            });

    ncfe::interpolate_boundary_values(dof_handler, dirichlet, constraints);
  }



  template <int dim>
  void
  EllipticSolver<dim>::assemble_system()
  {
    assembler = discretization.rule.make_assembler(dof_handler, constraints);
    const auto instruction_set = assembler->get_instruction_set();
    report.print("  Assembly: " + std::to_string(discretization.rule.size()) +
                 " points per cell, " +
                 (instruction_set ?
                    "SIMD (" + to_string(*instruction_set) + ")" :
                    "FEValues"));

    assembler->set_diffusion(problem.diffusion());
    assembler->set_reaction(problem.reaction());
    if (discretization.load_rule)
      discretization.assemble_load(dof_handler,
                                   constraints,
                                   problem.source(),
                                   rhs);
    else
      assembler->set_load(problem.source());

    lacks_matrix = linear_solver.may_iterate() && problem.n_eigenvalues == 0 &&
                   suits_multigrid(dof_handler);
    if (lacks_matrix)
      assembler->assemble_rhs(rhs);
    else
      assemble_matrix();
    assemble_boundary_rhs(discretization.rule.face_rule(), rhs);
  }



  template <int dim>
  void
  EllipticSolver<dim>::assemble_matrix()
  {
    Base::make_matrix();
    if (std::exchange(lacks_matrix, false))
      assembler->assemble_matrix(matrix);
    else
      assembler->assemble(matrix, rhs);

    BoundaryTerms<dim> terms(problem,
                             *discretization.fe,
                             discretization.rule.face_rule());
    this->for_each_boundary_face(
      [&](const Cell &cell, const unsigned int face_no) {
        if (terms.integrate(cell, face_no) && !terms.matrix.all_zero())
          constraints.distribute_local_to_global(terms.matrix,
                                                 terms.dofs_of(cell),
                                                 matrix);
      });
    matrix.compress(VectorOperation::add);
  }



  template <int dim>
  void
  EllipticSolver<dim>::assemble_boundary_rhs(const Quadrature<dim - 1> &rule,
                                             GlobalVector &target) const
  {
    BoundaryTerms<dim> terms(problem, *discretization.fe, rule);
    this->for_each_boundary_face(
      [&](const Cell &cell, const unsigned int face_no) {
        if (terms.integrate(cell, face_no))
          constraints.distribute_local_to_global(terms.rhs,
                                                 terms.dofs_of(cell),
                                                 target,
                                                 terms.matrix);
      });
    target.compress(VectorOperation::add);
  }



  template <int dim>
  std::vector<FloatingPiece<dim>>
  EllipticSolver<dim>::find_floating_pieces() const
  {
    FEValues<dim>     in_cell(*discretization.fe,
                          default_quadrature(*discretization.fe),
                          update_quadrature_points);
    FEFaceValues<dim> on_face(*discretization.fe,
                              discretization.rule.face_rule(),
                              update_quadrature_points);
    const bool        has_reaction = !problem.reaction().is_zero();

    return FloatingPiece<dim>::find(
      dof_handler, constraints, *this->null_vectors, [&](const Cell &cell) {
        for (const auto &face : cell->face_iterators())
          if (has_boundary_id(face))
            {
              if (problem.is_dirichlet(boundary_id_of(face)))
                return true;
              on_face.reinit(cell, face);
              for (const Point<dim> &x : on_face.get_quadrature_points())
                if (problem.robin_coefficient(boundary_id_of(face), x) != 0)
                  return true;
            }
        if (!has_reaction)
          return false;
        in_cell.reinit(cell);
        const auto &points = in_cell.get_quadrature_points();
        return std::any_of(points.begin(), points.end(), [&](const auto &x) {
          return problem.reaction_at(x) != 0;
        });
      });
  }



  template <int dim>
  void
  EllipticSolver<dim>::check_compatibility(
    const std::vector<FloatingPiece<dim>> &pieces)
  {
    // A finer rule tells wrong data from quadrature errors.
    const FiniteElement<dim> &fe = *discretization.fe;
    const QIterated<1>        fine_rule(QGauss<1>(std::max(4u, fe.degree)), 2);
    GlobalVector              fine_rhs = this->owned_vector();
    EllipticAssembler<dim>    fine(dof_handler,
                                constraints,
                                internal::has_pieces(fe) ?
                                     default_quadrature(fe, 10) :
                                     Quadrature<dim>(fine_rule));
    fine.set_load(problem.source());
    fine.assemble_rhs(fine_rhs);
    assemble_boundary_rhs(Quadrature<dim - 1>(fine_rule), fine_rhs);

    for (const FloatingPiece<dim> &piece : pieces)
      {
        const double net   = piece.net_source(fine_rhs);
        const double gross = piece.gross_source(fine_rhs);
        const double excess =
          std::abs(net) - 2 * std::abs(net - piece.net_source(rhs));
        const std::string finding =
          "Under pure Neumann conditions the integrals of Problem/Source and "
          "of the boundary values must add up to zero, but they give " +
          describe(net) + ".";
        AssertThrow(excess <= 1e-2 * gross,
                    ExcMessage(finding + " Correct the data, or add a reaction "
                                         "or a dirichlet or robin boundary."));
        if (excess > 1e-6 * gross)
          report.warn(finding + " That much is taken out of the source.",
                      "compatibility");
      }
  }



  template <int dim>
  void
  EllipticSolver<dim>::solve()
  {
    if (problem.n_eigenvalues > 0)
      return solve_eigenproblem();

    const auto   floating       = find_floating_pieces();
    GlobalVector owned_solution = this->owned_vector();
    if (lacks_matrix && floating.empty() && problem.is_definite())
      if (const auto n_steps = solve_without_matrix(owned_solution))
        {
          this->record_iterations(n_steps, " with multigrid");
          solution = this->completed(owned_solution);
          return;
        }

    if (lacks_matrix)
      assemble_matrix();
    assembler.reset();
    if (!floating.empty() && problem.has_given_data())
      check_compatibility(floating);
    for (const FloatingPiece<dim> &piece : floating)
      {
        piece.remove_net_source(rhs);
        piece.pin(matrix, matrix.linfty_norm() / 4);
      }

    this->record_iterations(linear_solver.solve(
      matrix, preconditioner(), owned_solution, rhs, problem.is_definite()));

    for (const FloatingPiece<dim> &piece : floating)
      piece.match_mean(
        [&](const Point<dim> &p) {
          return problem.exact_solution ? (*problem.exact_solution)(p) : 0.;
        },
        owned_solution);
    solution = this->completed(owned_solution);
  }



  template <int dim>
  std::optional<unsigned int>
  EllipticSolver<dim>::solve_without_matrix(GlobalVector &unknowns) const
  {
    BoundaryTerms<dim>    terms(problem,
                             *discretization.fe,
                             discretization.rule.face_rule());
    PreconditionMultigrid multigrid;
    try
      {
        multigrid.initialize(*assembler,
                             [&](const auto &cell, FullMatrix<double> &robin) {
                               for (const unsigned int f : cell->face_indices())
                                 if (terms.integrate(cell, f))
                                   robin.add(1, terms.matrix);
                             });
      }
    catch (const ExceptionBase &)
      {
        // Coarse cells sample the data at other points, which may fail.
        return {};
      }
    return linear_solver.try_multigrid(multigrid, unknowns, rhs);
  }



  template <int dim>
  void
  EllipticSolver<dim>::solve_eigenproblem()
  {
    Matrix mass;
    mass.reinit(matrix);
    EllipticAssembler<dim> for_mass(
      dof_handler,
      constraints,
      default_quadrature(*discretization.fe, 2 * discretization.fe->degree));
    for_mass.set_diffusion(0.);
    for_mass.set_reaction(1.);
    for_mass.assemble_matrix(mass);

    // The shift lies below the spectrum by about its spacing, the diffusion
    // over the area.
    const double shift =
      problem.lowest_reaction() -
      matrix.linfty_norm() / (mass.linfty_norm() * 10 * mass.m());
    matrix.add(-shift, mass);

    this->find_modes(linear_solver.inverse_of(matrix, preconditioner()),
                     mass,
                     shift,
                     problem.n_eigenvalues);
  }



  template <int dim>
  LinearSolver::MakePreconditioner
  EllipticSolver<dim>::preconditioner() const
  {
    return [this]() {
      return second_order_preconditioner(dof_handler, constraints, matrix);
    };
  }



  template <int dim>
  void
  EllipticSolver<dim>::measure()
  {
    if (problem.exact_solution)
      this->measure_errors(dof_handler, solution, {*problem.exact_solution}, 1);
  }



  template <int dim>
  double
  EllipticSolver<dim>::estimate_error()
  {
    ErrorEstimator<dim> estimator(dof_handler);
    estimator.set_diffusion(problem.diffusion());
    estimator.set_reaction(problem.reaction());
    estimator.set_load(problem.source());
    for (const BoundarySection &section : mesh.boundaries)
      for (const types::boundary_id id : section.ids)
        if (problem.is_dirichlet(id))
          estimator.set_dirichlet(id, [this, id](const Point<dim> &p) {
            return problem.dirichlet_value(id, p);
          });
        else if (problem.is_natural(id))
          estimator.set_natural(
            id,
            [this, id](const Point<dim> &p, const Tensor<1, dim> &n) {
              return problem.natural_value(id, p, n);
            },
            [this, id](const Point<dim> &p) {
              return problem.robin_coefficient(id, p);
            });

    return estimator.estimate(solution, this->indicators);
  }



  template <int dim>
  void
  EllipticSolver<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    data_out.add_data_vector(solution, "solution", DataOut<dim>::type_dof_data);
  }



  template class EllipticSolver<2>;
  template class EllipticSolver<3>;
} // namespace ncfe::apps
