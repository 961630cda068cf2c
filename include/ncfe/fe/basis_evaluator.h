#ifndef ncfe_fe_basis_evaluator_h
#define ncfe_fe_basis_evaluator_h

#include <ncfe/base/config.h>

#include <deal.II/base/table.h>
#include <deal.II/lac/full_matrix.h>

#include <ncfe/fe/fe_nonconforming.h>

namespace ncfe::internal
{
  template <int dim, int order>
  Tensor<1, dim>
  gradient_of(const Jet<dim, order> &jet)
  {
    Tensor<1, dim> gradient;
    for (unsigned int d = 0; d < dim; ++d)
      gradient[d] = jet.gradient[d];
    return gradient;
  }

  template <int dim>
  Tensor<2, dim>
  hessian_of(const Jet<dim> &jet)
  {
    Tensor<2, dim> hessian;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = 0; e < dim; ++e)
        hessian[d][e] = jet.hessian[d][e];
    return hessian;
  }



  /**
   * Where shape functions go, indexed by function and point. What is null is
   * not wanted.
   */
  template <int dim>
  struct ShapeTables
  {
    Table<2, double>         *values    = nullptr;
    Table<2, Tensor<1, dim>> *gradients = nullptr;
    Table<2, Tensor<2, dim>> *hessians  = nullptr;

    template <int order>
    void
    store(const unsigned int     i,
          const unsigned int     q,
          const Jet<dim, order> &phi) const
    {
      if (values)
        (*values)(i, q) = phi.value;
      if constexpr (order >= 1)
        if (gradients)
          (*gradients)(i, q) = gradient_of(phi);
      if constexpr (order >= 2)
        if (hessians)
          (*hessians)(i, q) = hessian_of(phi);
    }

    /**
     * Converts from the cell's directions of the edges to their own.
     */
    void
    orient(const EdgeReversal &reversal,
           const unsigned int  reversed,
           const unsigned int  n_points) const
    {
      const auto convert = [&](auto *table) {
        for (unsigned int q = 0; table && q < n_points; ++q)
          reversal.apply(
            reversed,
            [&](const auto i, const auto j) {
              std::swap((*table)(i, q), (*table)(j, q));
            },
            [&](const auto i) { (*table)(i, q) *= -1; });
      };
      convert(values);
      convert(gradients);
      convert(hessians);
    }
  };



  /**
   * The mapping that places unit points on a cell.
   */
  enum class PointMap
  {
    multilinear,
    criss_cross
  };



  /**
   * Evaluates an ElementKernel, without allocating after the first cell.
   */
  class KernelValues
  {
  public:
    explicit KernelValues(const ElementKernel &kernel);

    /**
     * Only a piecewise kernel takes PointMap::criss_cross. Returns the
     * condition number of the local system, or one if there is none.
     */
    template <int dim>
    double
    evaluate(const CellGeometry<dim>           &cell,
             const ArrayView<const Point<dim>> &unit_points,
             const PointMap                     map,
             const ShapeTables<dim>            &tables);

  private:
    const ElementKernel                &kernel;
    std::optional<HuZhangBasis<double>> hu_zhang;
  };



  /**
   * Evaluates an element's shape functions on real cells, without allocating.
   * Each thread needs an object of its own.
   */
  template <int dim>
  class BasisEvaluator
  {
  public:
    explicit BasisEvaluator(const FE_Nonconforming<dim> &fe);

    /**
     * Uses the closed form if there is one. @p reversed is the result of
     * reversed_edges().
     */
    void
    evaluate(const CellGeometry<dim>    &cell,
             ArrayView<const Point<dim>> unit_points,
             const ShapeTables<dim>     &tables,
             const unsigned int          reversed = 0,
             PointMap                    map      = PointMap::multilinear);

    const EdgeReversal &
    reversal() const
    {
      return functionals.reversal();
    }

    /**
     * Uses the element's span and functionals alone, in the cell's
     * directions of the edges.
     */
    void
    evaluate_by_definition(const CellGeometry<dim>           &cell,
                           const ArrayView<const Point<dim>> &unit_points,
                           const ShapeTables<dim>            &tables);

  private:
    void
    compute_coefficients(const CellGeometry<dim> &cell);

    const FE_Nonconforming<dim> &fe;
    std::optional<KernelValues>  closed_form;
    std::vector<Point<dim>>      converted_points;

    SampledFunctionals<dim> functionals;
    Table<2, Jet<dim>>      sampled_span;
    std::vector<Jet<dim>>   span;
    FullMatrix<double>      duality;

    /// Shape function i is the sum over k of coefficients(i,k) p_k.
    FullMatrix<double> coefficients;
  };
} // namespace ncfe::internal

namespace ncfe
{
  using internal::gradient_of;
  using internal::hessian_of;
} // namespace ncfe

#endif
