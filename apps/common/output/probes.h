#ifndef ncfe_common_probes_h
#define ncfe_common_probes_h

#include "../input/point_list.h"
#include "../solve/linear_solver.h"
#include "report.h"

namespace ncfe::apps
{
  /**
   * Reports the solution at the points, and along the line, that the `Output`
   * section names.
   */
  template <int dim>
  class Probes
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    explicit Probes(const Parameters &parameters);

    /**
     * @p names has one entry per component to report.
     */
    void
    measure(const Mapping<dim>             &mapping,
            const DoFHandler<dim>          &dof_handler,
            const GlobalVector             &solution,
            const std::vector<std::string> &names,
            CycleResult::Figures           &quantities) const;

  private:
    PointList<dim> single, line;
  };
} // namespace ncfe::apps

#endif
