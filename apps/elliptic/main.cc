// On each mesh of a sequence, finds u with
//
//   (kappa grad u, grad v) + (alpha u, v) + <beta u, v> = (f, v) + <g, v>.
//
// The angle brackets cover the Neumann and Robin boundaries.

#include <ncfe/fe/integration.h>

#include "../common/solve/application.h"
#include "../common/solve/simulation.h"
#include "problem.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Elliptic : public Simulation<dim>
  {
  public:
    Elliptic(const Parameters &parameters, Report &report)
      : Base(parameters, report, Equation::elliptic)
      , problem(parameters, mesh.boundaries)
    {}

  private:
    using Base = Simulation<dim>;
    using Base::assembler, Base::constraints, Base::dof_handler, Base::form,
      Base::linear_solver, Base::mapping, Base::matrix, Base::mesh,
      Base::report, Base::rhs;

    void
    constrain_boundary() override
    {
      if (problem.hold_stiff_robin_boundaries(mesh.triangulation))
        report.print(
          "  Note:     a Robin coefficient is so large that it holds "
          "u = g / beta.");
      problem.constrain(mapping, dof_handler, constraints);
    }

    void
    define_form() override
    {
      const auto cells = form.cells();
      cells.add(gradient(u), problem.diffusion(), gradient(u))
        .set_name("diffusion");
      cells.add(value(u), problem.reaction(), value(u)).set_name("reaction");
      this->source_form()
        .cells()
        .add_load(value(u), problem.source())
        .set_name("load");

      form.boundary(problem.ids_of({"robin"}))
        .add(
          value(u),
          [this](const Site<dim> &s) { return problem.robin_term(s); },
          value(u));
      form.boundary(problem.ids_of({"neumann", "robin"}))
        .add_load(value(u), [this](const Site<dim> &s) {
          return problem.natural_load(s);
        });
    }

    /**
     * The sparse matrix waits until a solver needs it.
     */
    void
    make_matrix() override
    {}

    void
    assemble_system() override
    {
      floating = problem.find_floating_parts(this->discretization,
                                             dof_handler,
                                             constraints,
                                             this->null_vectors.value());
      if (linear_solver.may_iterate() && problem.n_eigenvalues == 0 &&
          floating.empty() &&
          PreconditionElliptic::suits_multigrid(dof_handler.get_fe(),
                                                mesh.triangulation))
        return assembler.assemble_rhs(rhs);
      assembler.reinit_matrix(matrix);
      assembler.assemble(matrix, rhs);
      has_matrix = true;
    }

    void
    solve() override
    {
      GlobalVector unknowns = this->owned_vector();
      if (!std::exchange(has_matrix, false))
        {
          if (const auto outcome = linear_solver.try_multigrid(
                assembler,
                [this]() { return problem.is_definite(); },
                unknowns,
                rhs))
            return this->accept(*outcome, unknowns);
          assembler.reinit_matrix(matrix);
          assembler.assemble_matrix(matrix);
        }
      assembler.reinit();
      if (problem.n_eigenvalues > 0)
        return solve_eigenproblem();

      if (!floating.empty() && problem.has_given_data())
        check_compatibility(floating, rhs, this->precise_rhs(), report);
      for (const FloatingPart<dim> &part : floating)
        {
          part.remove_net_source(rhs);
          part.pin(matrix, matrix.linfty_norm() / 4);
        }
      const auto outcome = linear_solver.solve(
        matrix, preconditioner(), unknowns, rhs, problem.is_definite());
      for (const FloatingPart<dim> &part : floating)
        part.match_mean(
          [&](const Point<dim> &x) {
            return problem.exact_solution ? (*problem.exact_solution)(x) : 0.;
          },
          unknowns);
      this->accept(outcome, unknowns);
    }

    void
    solve_eigenproblem()
    {
      const FiniteElement<dim> &fe = dof_handler.get_fe();
      const Matrix             &mass =
        this->assemble_mass(1., default_quadrature(fe, 2 * fe.degree));

      // The shift lies below the spectrum by about its spacing, the diffusion
      // over the area.
      const double shift =
        problem.lowest_reaction() -
        matrix.linfty_norm() / (mass.linfty_norm() * 10 * mass.m());
      matrix.add(-shift, mass);
      this->find_modes(linear_solver.inverse_of(matrix, preconditioner()),
                       shift,
                       problem.n_eigenvalues);
    }

    LinearSolver::MakePreconditioner
    preconditioner() const
    {
      return [this]() {
        return Inverse::make<PreconditionElliptic>(dof_handler,
                                                   constraints,
                                                   matrix);
      };
    }

    void
    measure() override
    {
      if (problem.exact_solution)
        this->measure_errors(dof_handler,
                             this->solution,
                             {*problem.exact_solution},
                             1);
    }

    double
    estimate_error() override
    {
      return problem.make_estimator(mapping, dof_handler)
        .estimate(this->solution, this->indicators);
    }

    void
    add_graphics(DataOut<dim> &data_out) const override
    {
      data_out.add_data_vector(this->solution,
                               "solution",
                               DataOut<dim>::type_dof_data);
    }

    const FEValuesExtractors::Scalar u{0};
    Problem<dim>                     problem;
    std::vector<FloatingPart<dim>>   floating;
    bool                             has_matrix = false;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-elliptic",
     "Solves -div(kappa grad u) + alpha u = f with nonconforming elements.",
     Equation::elliptic,
     Problem<2>::declare_parameters,
     run_in_dimension<Elliptic>},
    argc,
    argv);
}
