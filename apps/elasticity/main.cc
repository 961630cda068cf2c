// On each mesh of a sequence, finds the displacement u and the pressure p with
//
//   (2 mu eps(u), eps(v)) + (lambda' div u - p, div v) + J(u, v)
//     = (f, v) + <g, v>,
//   -(div u + c p, q) = 0.
//
// The pressure takes over most of lambda, and leaves lambda'. J penalizes
// jumps.

#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/grid/inner_faces.h>

#include "../common/continuum/mixed_simulation.h"
#include "../common/solve/application.h"
#include "stress_output.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Elasticity : public MixedSimulation<dim>
  {
  public:
    Elasticity(const Parameters &parameters, Report &report)
      : Base(parameters, report, Equation::elasticity)
      , problem(parameters, this->mesh.boundaries, this->mesh.summary.materials)
      , stresses(problem, *this->fe)
    {
      problem.require_support(
        this->mesh.triangulation,
        true,
        "is not held: it can move or turn as a rigid body. "
        "Prescribe more of its displacement.");
      if (has_korn_inequality(*this->discretization.fe))
        return;
      gamma = parameters.get_double("Discretization/Jump penalty");
      if (gamma == 0)
        report.warn(this->discretization.fe->get_name() +
                    " lacks Korn's inequality, and may not converge without "
                    "Discretization/Jump penalty.");
    }

  private:
    using Base = MixedSimulation<dim>;
    using Base::form, Base::u, Base::p;

    const VectorProblem<dim> &
    data() const override
    {
      return problem;
    }

    void
    add_terms(const double pressure_unit) override
    {
      const auto law = [this](const Site<dim> &s) {
        return problem.discrete_law(s, *this->fe);
      };
      form.cells().add(
        symmetric_gradient(u),
        [=](const Site<dim> &s) { return 2 * law(s).a.value; },
        symmetric_gradient(u));
      form.cells().add(
        divergence(u),
        [=](const Site<dim> &s) { return law(s).lambda.value; },
        divergence(u));
      if (this->fe->n_components() > dim)
        {
          form.cells().add_with_transpose(flux_divergence(u),
                                          -pressure_unit,
                                          value(p));
          form.cells()
            .add(
              value(p),
              [=](const Site<dim> &s) { return law(s).compliance; },
              value(p))
            .set_factor(-pressure_unit * pressure_unit);
        }
      if (gamma > 0)
        add_jump_penalty();
    }

    /**
     * It gives Korn's inequality to elements that are continuous in the mean
     * alone. Where the displacement is prescribed, the jump is taken against
     * it.
     */
    void
    add_jump_penalty()
    {
      const auto penalty = [this](const Site<dim> &s) {
        const auto mu = [this](const auto &cell) {
          return problem.law_at(cell->material_id(), cell->center()).a.value;
        };
        return 2 * gamma * std::min(mu(s.cell), mu(s.neighbor)) / s.h;
      };
      form.interior_faces().add(jump(value(u)), penalty, jump(value(u)));

      // A support inside the body holds each side in full.
      const auto of_side = [=](const Site<dim> &s) {
        return penalty(s) / share_of_cell(s.cell->face(s.face_no));
      };
      for (unsigned int c = 0; c < dim; ++c)
        {
          const auto trace = jump(value(FEValuesExtractors::Scalar(c)));
          const auto held  = form.boundary(problem.ids_that_prescribe(c));
          held.add(trace, of_side, trace);
          held.add_load(trace, [=](const Site<dim> &s) {
            return of_side(s) *
                   problem.conditions.at(s.boundary_id).value_at(s.point)[c];
          });
        }
    }

    void
    solve() override
    {
      // The steps of GMRES grow on slender bodies, so factors are preferred
      // while they are cheap.
      const bool is_large =
        this->dof_handler.n_dofs() > (dim == 2 ? 100000 : 10000);
      GlobalVector unknowns = this->owned_vector();
      this->assembler.reinit();
      this->finish(
        this->solver->solve(this->matrix, unknowns, this->rhs, is_large),
        unknowns);
    }

    void
    measure() override
    {
      this->measure_fields(component_names<dim>("displacement"));
    }

    void
    add_graphics(DataOut<dim> &data_out) const override
    {
      this->add_fields(data_out, "displacement");
      data_out.add_data_vector(this->solution, stresses);
    }

    const ElasticProblem<dim> problem;
    const StressOutput<dim>   stresses;

    /// Zero if there is no penalty.
    double gamma = 0;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-elasticity",
     "Solves linear elasticity, without locking, with nonconforming elements.",
     Equation::elasticity,
     [](Parameters &parameters) {
       MixedSimulation<2>::declare_parameters(parameters);
       ElasticProblem<2>::declare_parameters(parameters);
     },
     run_in_dimension<Elasticity>},
    argc,
    argv);
}
