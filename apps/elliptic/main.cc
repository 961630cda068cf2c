#include "../common/application.h"
#include "elliptic_solver.h"

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;

  const auto declare_parameters = [](Parameters &parameters) {
    parameters.declare("Dimension",
                       "2",
                       "The space dimension.",
                       dealii::Patterns::Integer(2, 3));
    Mesh<2>::declare_parameters(parameters);
    Discretization<2>::declare_parameters(parameters);
    Problem<2>::declare_parameters(parameters);
    LinearSolver::declare_parameters(parameters);
  };

  const auto run = [](const Parameters &parameters, Report &report) {
    parameters.require(
      parameters.get_count("Dimension") == 2,
      "Dimension",
      "the elements exist on quadrilaterals only. Set it to 2.");
    EllipticSolver<2>(parameters, report).run();
  };

  return run_application(
    {"ncfe-elliptic",
     "Solves -div(kappa grad u) + alpha u = f with nonconforming elements.",
     declare_parameters,
     run},
    argc,
    argv);
}
