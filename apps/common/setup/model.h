#ifndef ncfe_common_model_h
#define ncfe_common_model_h

#include <ncfe/grid/axisymmetry.h>

#include "../input/equation.h"
#include "../output/report.h"
#include "mesh.h"

namespace ncfe::apps
{
  /**
   * What a mesh stands for, by `Problem/Model` or by the types of its elements.
   */
  template <int dim>
  class Model
  {
  public:
    static void
    declare_parameters(Parameters &parameters, const Equation equation);

    /**
     * The plain one.
     */
    Model() = default;

    Model(const Parameters &parameters,
          const Equation    equation,
          const Mesh<dim>  &mesh,
          Report           &report);

    /**
     * That of every integral.
     */
    double
    weight(const Point<dim> &point) const
    {
      return is_axisymmetric ? circumference(point) : 1;
    }

    /**
     * Warns if a section that fixes a value reaches the axis, where no value
     * can be held.
     */
    void
    check_axis(const Parameters      &parameters,
               const BoundarySection &section,
               const std::string     &remedy,
               Report                &report) const;

    bool is_axisymmetric = false, is_plane_stress = false;

  private:
    void
    find_axis(const Parameters &parameters, const Mesh<dim> &mesh);

    std::set<types::boundary_id> ids_on_axis;
  };
} // namespace ncfe::apps

#endif
