#include "../common/application.h"
#include "plate_solver.h"

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-plate",
     "Solves for Kirchhoff plates and the biharmonic "
     "equation with the quadrilateral Morley element.",
     Equation::plate,
     PlateProblem::declare_parameters,
     [](const Parameters &parameters, Report &report) {
       parameters.require(
         parameters.get_count("Dimension") == 2,
         "Dimension",
         "a plate is two-dimensional. Set it to 2, or run ncfe-elasticity.");
       PlateSolver(parameters, report).run();
     }},
    argc,
    argv);
}
