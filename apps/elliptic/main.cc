// On each mesh of a sequence, finds u with
//
//   (du/dt, v) + (kappa grad u, grad v) + (alpha u, v) + <beta u, v>
//     = (f, v) + <g, v>.
//
// The angle brackets cover the Neumann and Robin boundaries. In a body of
// revolution, all coefficients and loads have the weight 2 pi x.

#include "../common/solve/application.h"
#include "diffusion.h"

namespace ncfe::apps
{
  using namespace Operators;

  template <int dim>
  class Elliptic : public Diffusion<dim>
  {
  public:
    Elliptic(const Parameters &parameters, Report &report)
      : Base(parameters, report)
    {}

  private:
    using Base = Diffusion<dim>;
    using Simulation<dim>::form;
    using Base::problem, Base::u;

    void
    constrain_boundary() override
    {
      if (!this->is_in_passing &&
          problem.hold_stiff_robin_boundaries(this->mesh.triangulation))
        this->report.print(
          "  Note:     a Robin coefficient is so large that it holds "
          "u = g / beta.");
      problem.constrain(this->mapping, this->dof_handler, this->constraints);
    }

    void
    define_form() override
    {
      for (const Material<dim> &material : problem.materials)
        {
          const auto cells_of = [&](WeakForm<dim> &terms) {
            return problem.materials.size() > 1 ? terms.cells(material.ids) :
                                                  terms.cells();
          };
          cells_of(form)
            .add(gradient(u), material.diffusion(), gradient(u))
            .set_name("diffusion");
          cells_of(form)
            .add(value(u), material.reaction(), value(u))
            .set_name("reaction");
          cells_of(this->source_form())
            .add_load(value(u), material.source())
            .set_name("load");
        }
      if (this->stepper)
        this->stepper->add_derivative(form.cells(),
                                      value(u),
                                      [this](const Site<dim> &s) {
                                        return problem.model.weight(s.point);
                                      });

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
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application({"ncfe-elliptic",
                          "Solves du/dt - div(kappa grad u) + alpha u = f, "
                          "steady or not, with nonconforming elements.",
                          Equation::elliptic,
                          Problem<2>::declare_parameters,
                          run_in_dimension<Elliptic>},
                         argc,
                         argv);
}
