#ifndef ncfe_numerics_point_values_h
#define ncfe_numerics_point_values_h

#include <deal.II/fe/mapping.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <ncfe/dofs/stamp.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  /**
   * Evaluation at points. On a face or vertex, where
   * the functions jump, the value is the average over the cells that meet
   * there.
   * @code
   * const ncfe::PointValues<2> probes(dof_handler, {{0.5, 0.5}, {1., 0.}});
   * const std::vector<double>  pressures = probes.of(solution, 2);
   * @endcode
   * All ranks must make each call, and all get the values. It throws once the
   * mesh or the DoFs have changed.
   */
  template <int dim>
  class PointValues
  {
  public:
    /**
     * Throws, with @p name, if a point is outside the mesh. A curved cell
     * only approximates its curve, so it also takes points that lie outside by
     * a tenth of its bulge.
     */
    PointValues(const Mapping<dim>            &mapping,
                const DoFHandler<dim>         &dof_handler,
                const std::vector<Point<dim>> &points,
                const std::string             &name = "PointValues");

    /**
     * Uses default_mapping().
     */
    PointValues(const DoFHandler<dim>         &dof_handler,
                const std::vector<Point<dim>> &points,
                const std::string             &name = "PointValues");

    /**
     * @p solution needs ghost entries.
     */
    template <typename VectorType>
    std::vector<double>
    of(const VectorType &solution, const unsigned int component = 0) const
    {
      return evaluate(internal::make_reader(*dof_handler, solution), component);
    }

    /**
     * What a postprocessor of DataOut makes of the solution at each point, such
     * as a stress. Its input has the cell, the point, the values and the
     * gradients.
     */
    template <typename VectorType>
    std::vector<Vector<double>>
    of(const VectorType             &solution,
       const DataPostprocessor<dim> &postprocessor) const
    {
      return process(internal::make_reader(*dof_handler, solution),
                     postprocessor);
    }

    /**
     * The transpose of the values: adds one force per point to @p rhs, and
     * compresses that.
     */
    template <typename VectorType>
    void
    add_loads(const std::vector<double>       &forces,
              const AffineConstraints<double> &constraints,
              VectorType                      &rhs,
              const unsigned int               component = 0) const
    {
      AssertThrow(forces.size() == n_cells.size(),
                  ExcMessage("Give one force per point."));
      for (const Share &share : shares_of(component))
        constraints.distribute_local_to_global(
          share.dof, forces[share.point] * share.weight, rhs);
      rhs.compress(VectorOperation::add);
    }

  private:
    struct Share
    {
      std::size_t             point;
      types::global_dof_index dof;
      double                  weight;
      Tensor<1, dim>          gradient;
    };

    /**
     * A cell at a point.
     */
    struct Visit
    {
      std::size_t                                    point;
      Point<dim>                                     place;
      typename DoFHandler<dim>::active_cell_iterator cell;

      /// For each component, where the cell's shares end.
      std::vector<std::size_t> ends;
    };

    std::vector<Vector<double>>
    process(const internal::VectorReader &solution,
            const DataPostprocessor<dim> &postprocessor) const;

    const std::vector<Share> &
    shares_of(const unsigned int component) const;

    std::vector<double>
    evaluate(const internal::VectorReader &solution,
             const unsigned int            component) const;

    internal::Observer<const DoFHandler<dim>> dof_handler;
    std::shared_ptr<internal::Stamp>          stamp;

    /// Of each component.
    std::vector<std::vector<Share>> shares;

    std::vector<Visit> visits;

    /// Around each point.
    std::vector<unsigned int> n_cells;
  };
} // namespace ncfe

#endif
