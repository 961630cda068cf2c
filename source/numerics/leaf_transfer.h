#ifndef ncfe_source_numerics_leaf_transfer_h
#define ncfe_source_numerics_leaf_transfer_h

#include <deal.II/fe/fe.h>
#include <deal.II/lac/full_matrix.h>

#include <ncfe/fe/basis_evaluator.h>

#include <optional>

namespace ncfe::internal
{
  /**
   * Throws in the name of @p user unless LeafTransfer can go between levels.
   */
  template <int dim>
  void
  require_shape_of_parents(const Mapping<dim> &mapping, const std::string &user)
  {
    AssertThrow(GeometryReader<dim>(mapping).follows_manifolds(),
                ExcMessage(user +
                           " needs the shape of cells that are not "
                           "active, which this mapping may not know. Pass "
                           "MappingQ, or no mapping."));
  }



  /**
   * The matrices that take the DoF values of one element, which is no FESystem,
   * to those of another: on one cell, or between a cell and a child.
   */
  template <int dim>
  class LeafTransfer
  {
  public:
    using Cell = typename Triangulation<dim>::cell_iterator;

    LeafTransfer(const Mapping<dim>       &mapping,
                 const FiniteElement<dim> &source,
                 const FiniteElement<dim> &target);

    const FullMatrix<double> &
    on_same_cell(const Cell &cell);

    /**
     * One matrix per child.
     */
    const std::vector<FullMatrix<double>> &
    to_children(const Cell &parent)
    {
      compute(parent, true);
      return matrices;
    }

    /**
     * One matrix per child. The parent's values are the sum of their products.
     */
    const std::vector<FullMatrix<double>> &
    from_children(const Cell &parent)
    {
      compute(parent, false);
      return matrices;
    }

  private:
    /**
     * The points at which a parent's functionals sample its children, for one
     * kind of refinement.
     */
    struct Plan
    {
      /// Sorted by the child that holds them, and on that child.
      std::vector<std::vector<Point<dim>>> on_child;

      /// For each of them, that child and the place in its list.
      std::vector<std::pair<unsigned int, unsigned int>> places;
    };

    void
    compute(const Cell &parent, const bool refines);

    void
    use_stock_matrices(const Cell &parent, const bool refines);

    void
    sample_parent(const Cell &parent);

    void
    sample_children(const Cell &parent);

    const Plan &
    plan_for(const RefinementCase<dim> &refinement);

    void
    evaluate_source(const Cell                    &cell,
                    const CellGeometry<dim>       &geometry,
                    const std::vector<Point<dim>> &points);

    /**
     * @p column gives the tables' column for each of the functionals' points,
     * or an invalid index where the point does not count.
     */
    template <typename Column>
    void
    apply(const SampledFunctionals<dim> &sampled,
          const Column                  &column,
          FullMatrix<double>            &matrix) const;

    const GeometryReader<dim> geometry_of;
    const FiniteElement<dim> &source, &target;

    /// For deal.II's elements.
    FullMatrix<double>   interpolation;
    std::pair<int, bool> stock_matrices_are_for = {0, false};

    /// If one is nonconforming. A Lagrange source needs no basis. The second
    /// kind of functionals has a composite rule.
    std::unique_ptr<FiniteElement<dim>>    substitute;
    std::optional<BasisEvaluator<dim>>     basis;
    std::optional<SampledFunctionals<dim>> functionals, piecewise_functionals;
    bool                                   needs_gradients = false;

    std::array<std::optional<Plan>, 1 << dim> plans;
    std::vector<FullMatrix<double>>           matrices;
    std::vector<Point<dim>>                   moved_points;
    Table<2, double>                          values;
    Table<2, Tensor<1, dim>>                  gradients;
  };
} // namespace ncfe::internal

#endif
