#ifndef ncfe_common_point_value_h
#define ncfe_common_point_value_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * The points of a parameter such as `0.5, 0.5; 1, 0`. With @p with_values,
   * each is followed by `: number`.
   */
  template <int dim>
  std::vector<std::pair<Point<dim>, double>>
  read_points(const Parameters  &parameters,
              const std::string &path,
              const bool         with_values = false);



  /**
   * The value of one component at a point. On a face or vertex, where the
   * functions jump, it is the average over the cells that meet there. All
   * ranks must make each call.
   */
  template <int dim>
  class PointValue
  {
  public:
    /**
     * Throws, with @p name, if the point is outside the mesh.
     */
    PointValue(const DoFHandler<dim> &dof_handler,
               const Point<dim>      &point,
               const unsigned int     component,
               const std::string     &name);

    /**
     * @p solution needs ghost entries.
     */
    double
    of(const GlobalVector &solution) const;

    void
    add_load(const double                     force,
             const AffineConstraints<double> &constraints,
             GlobalVector                    &rhs) const;

  private:
    std::vector<std::pair<types::global_dof_index, double>> weights;
  };
} // namespace ncfe::apps

#endif
