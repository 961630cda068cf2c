// On each mesh of a sequence, finds the displacement u and the pressure p with
//
//   (2 mu eps(u), eps(v)) + (lambda' div u - p, div v) + J(u, v)
//     = (f, v) + <g, v>,
//   -(div u + c p, q) = 0.
//
// The pressure takes over most of lambda, and leaves lambda'. J is a penalty
// that some elements need. In a body of revolution, eps and div gain the hoop
// strain u_x / x, and all integrals the weight 2 pi x.

#include "../common/solve/application.h"
#include "penalties.h"
#include "solid.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Elasticity : public Solid<dim>
  {
  public:
    Elasticity(const Parameters &parameters, Report &report)
      : Base(parameters, report)
      , penalty(parameters, problem, *this->fe)
    {}

  private:
    using Base = Solid<dim>;
    using Base::form, Base::problem, Base::u, Base::p;
    using Law = typename VectorProblem<dim>::Law;

    /**
     * A part of the material law, with the model's weight, over the radius to a
     * @p power.
     */
    template <typename Part>
    auto
    coefficient(const Part &part, const int power = 0) const
    {
      return [this, part, power](const Site<dim> &s) {
        return part(problem.discrete_law(s, *this->fe)) *
               problem.model.weight(s.point) /
               (power == 0 ? 1 : std::pow(s[0], power));
      };
    }

    void
    add_terms(const double pressure_unit) override
    {
      const auto two_mu     = [](const Law &law) { return 2 * law.a.value; };
      const auto lambda     = [](const Law &law) { return law.lambda.value; };
      const auto compliance = [](const Law &law) { return law.compliance; };
      const auto one        = [](const Law &) { return 1.; };
      const auto cells      = form.cells();
      const auto radial     = value(FEValuesExtractors::Scalar(0));
      const bool revolves   = problem.model.is_axisymmetric;

      cells.add(symmetric_gradient(u),
                coefficient(two_mu),
                symmetric_gradient(u));
      cells.add(divergence(u), coefficient(lambda), divergence(u));
      if (revolves)
        {
          cells.add(radial, coefficient(two_mu, 2), radial);
          cells.add(radial, coefficient(lambda, 2), radial);
          cells.add_with_transpose(divergence(u),
                                   coefficient(lambda, 1),
                                   radial);
        }

      if (this->fe->n_components() > dim)
        {
          cells
            .add_with_transpose(flux_divergence(u), coefficient(one), value(p))
            .set_factor(-pressure_unit);
          if (revolves)
            cells.add_with_transpose(radial, coefficient(one, 1), value(p))
              .set_factor(-pressure_unit);
          cells.add(value(p), coefficient(compliance), value(p))
            .set_factor(-pressure_unit * pressure_unit);
        }

      penalty.add_to(form, this->supports);
      penalty.warn_of_locking(this->mesh.triangulation,
                              this->slenderness,
                              this->report);
      this->shift_spectrum();
    }

    const Penalty<dim> penalty;
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-elasticity",
     "Solves linear elasticity without locking, for displacements and stresses "
     "or for vibration modes.",
     Equation::elasticity,
     [](Parameters &parameters) {
       MixedSimulation<2>::declare_parameters(parameters);
       ElasticProblem<2>::declare_parameters(parameters);
       Penalty<2>::declare_parameters(parameters);
     },
     run_in_dimension<Elasticity>},
    argc,
    argv);
}
