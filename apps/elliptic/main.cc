#include "../common/application.h"
#include "elliptic_solver.h"

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-elliptic",
     "Solves -div(kappa grad u) + alpha u = f with nonconforming elements.",
     Equation::elliptic,
     Problem<2>::declare_parameters,
     run_in_dimension<EllipticSolver>},
    argc,
    argv);
}
