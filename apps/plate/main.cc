// On each mesh of a sequence, finds u in the Morley space, or in the reduced
// one, with
//
//   (D (1 - nu) hess u, hess v) + (D nu lap u, lap v)
//     = (f, v) + sum_i F_i v(x_i) + <F, v> - <M, dv/dn>.

#include "../common/solve/application.h"
#include "plate_analysis.h"

namespace ncfe::apps
{
  using namespace Operators;

  class Plate : public PlateAnalysis
  {
  public:
    Plate(const Parameters &parameters, Report &report)
      : PlateAnalysis(parameters, report)
    {}

  private:
    WeakForm<2>
    bending() const override
    {
      WeakForm<2>  terms;
      const double nu = problem.poisson_ratio;
      terms.cells()
        .add(hessian(u), problem.rigidity(), hessian(u))
        .set_name("rigidity")
        .set_factor(1 - nu);
      terms.cells()
        .add(laplacian(u), problem.rigidity(), laplacian(u))
        .set_name("rigidity")
        .set_factor(nu);
      return terms;
    }

    void
    define_form() override
    {
      form = bending();
      if (shift != 0)
        form.cells().add(value(u), problem.mass(), value(u)).set_factor(-shift);
      source_form()
        .cells()
        .add_load(value(u), problem.source())
        .set_name("load");

      const auto edges = form.boundary(problem.ids_with_loads());
      edges.add_load(value(u), [this](const Site<2> &s) {
        return problem.edge_load(s).force;
      });
      edges.add_load(gradient(u), [this](const Site<2> &s) {
        return problem.edge_load(s).couple;
      });
    }
  };
} // namespace ncfe::apps

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  const auto run = [](const Parameters &parameters, Report &report) {
    parameters.require(
      parameters.get_count("Dimension") == 2,
      "Dimension",
      "a plate is two-dimensional. Set it to 2, or run ncfe-elasticity.");
    Plate(parameters, report).run();
  };
  return run_application({"ncfe-plate",
                          "Solves for Kirchhoff plates and the biharmonic "
                          "equation with the quadrilateral Morley element.",
                          Equation::plate,
                          PlateProblem::declare_parameters,
                          run},
                         argc,
                         argv);
}
