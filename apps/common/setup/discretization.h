#ifndef ncfe_common_discretization_h
#define ncfe_common_discretization_h

#include <deal.II/fe/fe.h>

#include "../input/equation.h"
#include "quadrature_choice.h"

namespace ncfe::apps
{
  /**
   * The lines that `--list-elements` prints.
   */
  std::string
  element_list(const Equation equation);



  /**
   * The element and the rules that the `Discretization` section chooses.
   */
  template <int dim>
  struct Discretization
  {
    static void
    declare_parameters(Parameters &parameters, const Equation equation);

    Discretization(const Parameters &parameters,
                   const Equation    equation,
                   const MeshShape  &shape = {});

    /**
     * Why the element or the rule loses order on such meshes.
     */
    std::vector<std::string>
    warnings(const Distortion distortion, const Triangulation<dim> &tria) const;

    const MeshShape shape;

    /// What was chosen for the user.
    std::vector<std::string> notes;

    const std::unique_ptr<FiniteElement<dim>> fe;
    const unsigned int                        geometry_order;
    const Mapping<dim>                       &mapping;
    const QuadratureChoice<dim>               rule;

    /// If it differs from #rule.
    std::optional<QuadratureChoice<dim>> load_rule;

    /// Per direction, if errors are to be measured with a fixed Gauss rule.
    std::optional<unsigned int> n_error_points;
  };
} // namespace ncfe::apps

#endif
