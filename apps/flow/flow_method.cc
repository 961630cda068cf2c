#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/stokes_pairs.h>

#include "flow_method.h"

namespace ncfe::apps
{
  template <int dim>
  void
  FlowMethod<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Discretization/Pressure robust",
      {"auto", "true", "false"},
      "Whether forces that are gradients, such as gravity, change the pressure "
      "alone. It costs accuracy in drag and lift. 'auto' is true where there "
      "is a source and the element allows it.");
    for (const auto &[word, choice] : {std::pair("yes", "true"),
                                       {"on", "true"},
                                       {"no", "false"},
                                       {"off", "false"}})
      parameters.declare_synonym("Discretization/Pressure robust",
                                 word,
                                 choice);
    parameters.declare(
      "Discretization/Stabilization",
      "auto",
      "The factor of the penalty on the gradient's jumps, which damps wiggles "
      "from convection; 0 is none. 'auto' is 0.01, once a cell's Peclet "
      "number is above 30, or 45 in a steady flow.");
  }



  template <int dim>
  FlowMethod<dim>::FlowMethod(const Parameters         &parameters,
                              const FlowProblem<dim>   &problem,
                              const FiniteElement<dim> &fe,
                              Report                   &report)
  {
    const std::string robust   = "Discretization/Pressure robust";
    const auto       &velocity = fe.base_element(0);
    const bool        is_possible =
      has_reconstruction(velocity) &&
      fe.base_element(1).degree == element_traits(velocity).pressure_degree;
    parameters.require(
      is_possible || parameters.get(robust) != "true",
      robust,
      "this pair of elements has no reconstruction. Use "
      "FE_RotatedQ1 or FE_PiecewiseP2, with Pressure degree = auto.");
    const bool is_wanted = parameters.has_default_value(robust) ?
                             problem.has_source() :
                             parameters.get(robust) == "true";
    is_pressure_robust   = is_wanted && is_possible;
    misses_robustness    = is_wanted && !is_possible;
    if (is_pressure_robust && parameters.has_default_value(robust))
      report.print(
        "Note: There is a source, so the method is pressure robust.");
    if (problem.has_symmetric_stress &&
        parameters.has_default_value("Problem/Stress"))
      report.print("Note: The viscosity varies, so the stress is symmetric.");

    const std::string path    = "Discretization/Stabilization";
    const bool        is_auto = parameters.has_default_value(path);
    parameters.require(is_auto ||
                         Patterns::Double(0).match(parameters.get(path)),
                       path,
                       "write auto, or a number from 0 up.");
    if (is_auto ? problem.convection == 0 : parameters.get_double(path) == 0)
      return;
    parameters.require(
      problem.convection != 0,
      path,
      "Stokes flow needs none. Write auto, or set Problem/Convection.");
    JumpStabilization<dim> &chosen = stabilization.emplace(
      [&problem](const Site<dim> &s) { return problem.viscosity_at(s.point); });
    if (is_auto)
      return;
    chosen.factor              = parameters.get_double(path);
    chosen.least_peclet_number = 0;
  }



  template struct FlowMethod<2>;
  template struct FlowMethod<3>;
} // namespace ncfe::apps
