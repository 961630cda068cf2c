// On each mesh of a sequence, finds the velocity u and the pressure p with
//
//   (nu grad u, grad v) + ((u . grad) u, v) - (p, div v) = (f, v) + <g, v>,
//   -(div u, q) = 0.

#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/numerics/solution_transfer.h>

#include "../common/continuum/mixed_simulation.h"
#include "../common/solve/application.h"
#include "../common/solve/newton.h"
#include "flow_output.h"
#include "stream_solver.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Flow : public MixedSimulation<dim>
  {
  public:
    Flow(const Parameters &parameters, Report &report)
      : Base(parameters, report, Equation::flow)
      , problem(parameters, mesh.boundaries, mesh.triangulation)
      , output(parameters, problem, mesh)
    {
      problem.check_walls(parameters, mesh, *this->fe);
    }

  private:
    using Base = MixedSimulation<dim>;
    using Base::assembler, Base::dof_handler, Base::form, Base::matrix,
      Base::mapping, Base::mesh, Base::rhs, Base::solver, Base::u, Base::p;

    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    void
    prepare_refinement() override
    {
      if (problem.convection != 0)
        transfer.emplace(mapping, dof_handler)
          .prepare_for_coarsening_and_refinement(this->solution);
    }

    void
    add_terms(const double pressure_unit) override
    {
      form.cells().add(gradient(u),
                       problem.viscosity_coefficient(),
                       gradient(u));
      form.cells().add_with_transpose(flux_divergence(u),
                                      -pressure_unit,
                                      value(p));

      // With it, the shear of the symmetric stress vanishes on a curved wall.
      if (const auto walls = this->supports.walls)
        form.boundary(walls->ids)
          .add(
            value(u),
            [this, walls](const Site<dim> &s) {
              return -problem.law_at(s.material_id, s.point).a.value *
                     symmetrize(walls->curvature(s.cell, s.face_no));
            },
            value(u));
      if (problem.convection != 0)
        convection =
          form.cells()
            .add_nonlinear(value(u),
                           std::tuple(value(u), gradient(u)),
                           [](const Site<dim> &,
                              const Tensor<1, dim> &w,
                              const Tensor<2, dim> &grad_w) {
                             return std::tuple(grad_w * w, grad_w, w);
                           })
            .set_name("convection")
            .set_factor(0);
    }

    void
    solve() override
    {
      solver->closed_parts = problem.find_closed_parts(
        mapping, dof_handler, this->constraints, this->null_vectors.value());
      for (const FloatingPart<dim> &part : solver->closed_parts)
        problem.check_flux(part.net_source(rhs) / solver->pressure_unit,
                           mesh,
                           this->report);
      solver->remove_net_flux(rhs);

      GlobalVector unknowns = this->owned_vector();
      const auto   outcome =
        convection ? solve_by_newton(unknowns) : this->solve_linear(unknowns);
      for (const FloatingPart<dim> &part : solver->closed_parts)
        part.match_mean(
          [&, &exact = problem.exact_solution](const Point<dim> &x) {
            return exact.empty() ? 0. : exact[dim](x) / solver->pressure_unit;
          },
          unknowns);

      // Forces are the residual where the velocity is prescribed.
      force = output.force_on_body(form,
                                   this->discretization,
                                   dof_handler,
                                   this->completed(unknowns));
      this->finish(outcome, unknowns);
    }

    SolverOutcome
    solve_by_newton(GlobalVector &unknowns)
    {
      this->warn_of_contrast("Newton's method");
      Newton newton(
        this->parameters, this->report, this->linear_solver, matrix, rhs);
      newton.linearize = [&](const GlobalVector &iterate, const double theta) {
        convection->set_factor(theta);
        assembler.linearize_at(this->completed(iterate));
        matrix = 0;
        rhs    = 0;
        assembler.assemble(matrix, rhs);
        solver->remove_net_flux(rhs);
        solver->is_symmetric = theta == 0;
      };
      newton.solve_step = [&](GlobalVector &iterate) {
        return solver->solve(matrix, iterate, rhs, false, 1e-4);
      };

      // The last mesh's solution is the best start.
      const bool has_start = transfer.has_value();
      if (has_start)
        {
          transfer->interpolate(unknowns);
          transfer.reset();
          solver->scale_pressure(unknowns, 1 / solver->pressure_unit);
          this->constraints.set_zero(unknowns);
        }
      SolverOutcome outcome = newton.solve(unknowns, has_start);
      n_newton_steps        = newton.n_steps;
      return outcome;
    }

    void
    measure() override
    {
      auto &quantities = this->result.quantities;
      output.measure(mapping, dof_handler, this->solution, force, quantities);
      if (convection)
        quantities.emplace_back("newton_steps", n_newton_steps);

      auto names = component_names<dim>("velocity");
      names.emplace_back("pressure");
      this->measure_fields(names);
    }

    void
    add_graphics(DataOut<dim> &data_out) const override
    {
      this->add_fields(data_out, "velocity");
    }

    const FlowProblem<dim> problem;
    const FlowOutput<dim>  output;

    std::optional<Term>                                convection;
    std::optional<SolutionTransfer<dim, GlobalVector>> transfer;
    unsigned int                                       n_newton_steps = 0;
    Tensor<1, dim>                                     force;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  const auto declare = [](Parameters &parameters) {
    MixedSimulation<2>::declare_parameters(parameters);
    FlowProblem<2>::declare_parameters(parameters);
    Newton::declare_parameters(parameters);
    FlowOutput<2>::declare_parameters(parameters);
  };
  const auto run = [](const Parameters &parameters, Report &report) {
    if (parameters.get_count("Dimension") == 2 &&
        *Discretization<2>(parameters, Equation::flow).fe ==
          ncfe::FE_ParkSheen<2>())
      StreamSolver(parameters, report).run();
    else
      run_in_dimension<Flow>(parameters, report);
  };
  return run_application({"ncfe-flow",
                          "Solves for Stokes and steady Navier-Stokes flow "
                          "with nonconforming elements.",
                          Equation::flow,
                          declare,
                          run},
                         argc,
                         argv);
}
