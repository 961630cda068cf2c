#ifndef ncfe_common_discretization_h
#define ncfe_common_discretization_h

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>

#include "parameters.h"

namespace ncfe::apps
{
  class Report;

  /**
   * The element and the rules that the `Discretization` section chooses.
   */
  template <int dim>
  struct Discretization
  {
    static void
    declare_parameters(Parameters &parameters);

    Discretization(const Parameters &parameters, Report &report);

    /**
     * Whether the element needs cells close to parallelograms.
     */
    bool
    is_mapped() const;

    std::unique_ptr<FiniteElement<dim>> fe;
    Quadrature<dim>                     cell_rule;
    Quadrature<dim - 1>                 face_rule;
  };
} // namespace ncfe::apps

#endif
