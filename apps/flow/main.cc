#include <ncfe/fe/fe_park_sheen.h>

#include "../common/application.h"
#include "flow_solver.h"
#include "stream_solver.h"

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
      run_in_dimension<FlowSolver>(parameters, report);
  };
  return run_application({"ncfe-flow",
                          "Solves for Stokes and steady Navier-Stokes flow "
                          "with nonconforming elements.",
                          Equation::flow,
                          FlowSolver<2>::declare_parameters,
                          run},
                         argc,
                         argv);
}
