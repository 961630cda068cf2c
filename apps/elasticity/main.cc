#include "../common/application.h"
#include "elastic_solver.h"

int
main(int argc, char **argv)
{
  using namespace ncfe::apps;
  return run_application(
    {"ncfe-elasticity",
     "Solves linear elasticity, without locking, with nonconforming elements.",
     Equation::elasticity,
     ElasticSolver<2>::declare_parameters,
     run_in_dimension<ElasticSolver>},
    argc,
    argv);
}
