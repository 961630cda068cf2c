// On each mesh of a sequence, finds the velocity u and the pressure p with
//
//   (du/dt + (u . grad) u, v) + (nu grad u, grad v) - (p, div v)
//     = (f, v) + <g, v>,
//   -(div u, q) = 0.
//
// A pressure-robust method has the reconstructions of u and v in the first
// term, and on the right.

#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/forms/do_nothing_outflow.h>

#include "../common/solve/application.h"
#include "fluid.h"
#include "stream_solver.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Flow : public Fluid<dim>
  {
  public:
    Flow(const Parameters &parameters, Report &report)
      : Base(parameters, report)
    {}

  private:
    using Base = Fluid<dim>;
    using Base::form, Base::plain_form, Base::problem, Base::stepper, Base::u,
      Base::p;

    void
    add_terms(const double pressure_unit) override
    {
      problem.has_symmetric_stress ? add_symmetric_stress() :
                                     add_gradient_stress();
      plain_form.cells().add(gradient(u),
                             problem.viscosity_coefficient(),
                             gradient(u));
      for (WeakForm<dim> *terms : {&form, &plain_form})
        terms->cells().add_with_transpose(flux_divergence(u),
                                          -pressure_unit,
                                          value(p));
      add_inertia(form, this->tested);
      add_inertia(plain_form, value(u));
    }

    void
    add_gradient_stress()
    {
      form.cells().add(gradient(u),
                       problem.viscosity_coefficient(),
                       gradient(u));

      // With it, the shear of the symmetric stress vanishes on a curved wall.
      if (const auto walls = this->supports.walls)
        form.boundary(walls->ids)
          .add(
            value(u),
            [this, walls](const Site<dim> &s) {
              return -problem.viscosity_at(s.point) *
                     symmetrize(walls->curvature(s.cell, s.face_no));
            },
            value(u));
    }

    void
    add_symmetric_stress()
    {
      form.cells()
        .add(symmetric_gradient(u),
             problem.viscosity_coefficient(),
             symmetric_gradient(u))
        .set_factor(2);

      if (const auto ids = problem.outflow_ids(); !ids.empty())
        outflow
          .emplace(this->dof_handler,
                   ids,
                   [this](const Point<dim> &x) {
                     return problem.viscosity_at(x);
                   })
          .add_to(form, u);

      // The softer side of a face needs it no stronger than its own viscosity.
      if (!has_korn_inequality(*this->discretization.fe))
        form.interior_faces().add(
          jump(value(u)),
          [this](const Site<dim> &s) {
            return 2 *
                   std::min(problem.viscosity_at(s.cell->center()),
                            problem.viscosity_at(s.neighbor->center())) /
                   s.h;
          },
          jump(value(u)));
    }

    void
    add_inertia(WeakForm<dim> &terms, const Operator<1> &velocity)
    {
      if (stepper)
        stepper->add_derivative(terms.cells(), velocity);
      if (problem.convection == 0)
        return;
      if (stepper)
        terms.cells()
          .add(velocity, stepper->prediction()[velocity], gradient(u))
          .set_name("convection");
      else
        this->convection.push_back(
          terms.cells()
            .add_nonlinear(velocity,
                           std::tuple(velocity, gradient(u)),
                           [this](const Site<dim> &,
                                  const Tensor<1, dim> &w,
                                  const Tensor<2, dim> &grad_w) {
                             return std::tuple(grad_w * w,
                                               this->newton_share * grad_w,
                                               w);
                           })
            .set_name("convection")
            .set_factor(0));
    }

    std::optional<DoNothingOutflow<dim>> outflow;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  const auto run = [](const Parameters &parameters, Report &report) {
    if (parameters.get_count("Dimension") == 2 &&
        *Discretization<2>(parameters, Equation::flow).fe ==
          ncfe::FE_ParkSheen<2>())
      StreamSolver(parameters, report).run();
    else
      run_in_dimension<Flow>(parameters, report);
  };
  return run_application({"ncfe-flow",
                          "Solves for steady and unsteady incompressible flow "
                          "with nonconforming elements.",
                          Equation::flow,
                          Fluid<2>::declare_parameters,
                          run},
                         argc,
                         argv);
}
