#ifndef ncfe_common_probes_h
#define ncfe_common_probes_h

#include "../input/point_list.h"
#include "../solve/linear_solver.h"
#include "report.h"

namespace ncfe::apps
{
  /**
   * `stem_x`, `stem_y`, and so on.
   */
  template <int dim>
  std::vector<std::string>
  component_names(const std::string &stem)
  {
    std::vector<std::string> names(dim, stem + "_");
    for (unsigned int d = 0; d < dim; ++d)
      names[d] += "xyz"[d];
    return names;
  }



  /**
   * What follows from the solution and its gradient at a point.
   */
  template <int dim>
  class DerivedFields : public DataPostprocessor<dim>
  {
  public:
    /**
     * Computes those that are not linear from the others, which may be an
     * average over cells.
     */
    virtual void
    complete(Vector<double> &) const
    {}
  };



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
            CycleResult::Figures           &quantities,
            const DerivedFields<dim>       *derived = nullptr) const;

  private:
    PointList<dim> single, line;
  };
} // namespace ncfe::apps

#endif
