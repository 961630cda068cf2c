#ifndef ncfe_common_point_values_h
#define ncfe_common_point_values_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  /**
   * Points as a parameter gives them, such as `0.5, 0.5; 1, 0`.
   */
  template <int dim>
  struct PointList
  {
    /**
     * With @p with_values, each point is followed by `: number`.
     */
    PointList(const Parameters  &parameters,
              const std::string &path,
              const bool         with_values = false);

    /// For messages.
    std::string name;

    std::vector<Point<dim>> points;
    std::vector<double>     values;
  };



  /**
   * Evaluation at points. On a face or vertex, where the functions jump, the
   * value is the average over the cells that meet there. All ranks must make
   * each call.
   */
  template <int dim>
  class PointValues
  {
  public:
    /**
     * Throws if a point is outside the mesh.
     */
    PointValues(const DoFHandler<dim> &dof_handler, const PointList<dim> &list);

    /**
     * @p solution needs ghost entries.
     */
    std::vector<double>
    of(const GlobalVector &solution, const unsigned int component) const;

    /**
     * The transpose, for a scalar element.
     */
    void
    add_loads(const std::vector<double>       &forces,
              const AffineConstraints<double> &constraints,
              GlobalVector                    &rhs) const;

  private:
    struct Term
    {
      std::size_t             point;
      unsigned int            component;
      types::global_dof_index dof;
      double                  shape_value;
    };

    std::vector<Term> terms;

    /// Around each point.
    std::vector<unsigned int> n_cells;
  };
} // namespace ncfe::apps

#endif
