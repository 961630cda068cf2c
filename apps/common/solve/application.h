#ifndef ncfe_common_application_h
#define ncfe_common_application_h

#include "../input/equation.h"
#include "../input/parameters.h"

namespace ncfe::apps
{
  class Report;

  /**
   * What distinguishes one solver program from another.
   */
  struct Application
  {
    std::string name;
    std::string purpose;
    Equation    equation;


    /// Declares those that Simulation does not.
    std::function<void(Parameters &)>                 declare_parameters;
    std::function<void(const Parameters &, Report &)> run;
  };

  /**
   * Runs the solver of the dimension that the input chooses.
   */
  template <template <int> class Solver>
  void
  run_in_dimension(const Parameters &parameters, Report &report)
  {
    if (parameters.get_count("Dimension") == 2)
      Solver<2>(parameters, report).run();
    else
      Solver<3>(parameters, report).run();
  }

  /**
   * The body of main(): starts MPI, reads the input, and turns exceptions into
   * one message and an exit status.
   */
  int
  run_application(const Application &application, int argc, char **argv);
} // namespace ncfe::apps

#endif
