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

  template <int dim>
  Jet<dim>
  make_jet(const double          value,
           const Tensor<1, dim> &gradient,
           const Tensor<2, dim> &hessian)
  {
    Jet<dim> jet(value);
    for (unsigned int d = 0; d < dim; ++d)
      {
        jet.gradient[d] = gradient[d];
        for (unsigned int e = 0; e < dim; ++e)
          jet.hessian[d][e] = hessian[d][e];
      }
    return jet;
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
     * condition number of the local system, or one if there is none. It is
     * infinite on a cell that is too bent, and nothing is then written.
     */
    template <int dim>
    double
    evaluate(const CellGeometry<dim>           &cell,
             const ArrayView<const Point<dim>> &unit_points,
             const PointMap                     map,
             const ShapeTables<dim>            &tables);

  private:
    /**
     * Whether the local system stays well away from singular while the straight
     * cell is bent into this one.
     */
    bool
    survives_bending(const CellGeometry<2> &cell);

    const ElementKernel                &kernel;
    std::optional<HuZhangBasis<double>> hu_zhang;
  };

  /**
   * Writes a kernel's shape functions, for FE_Nonconforming::evaluate_span().
   */
  void
  span_of_kernel(const ElementKernel     &kernel,
                 const CellGeometry<2>   &cell,
                 const Point<2>          &unit_point,
                 const ArrayView<Jet<2>> &span);

  /**
   * Up to this CellGeometry::bend_size(), a local system is safely regular.
   */
  inline double
  safe_bend_size(const unsigned int complete_degree)
  {
    return 0.4 / std::max(4u, complete_degree);
  }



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
    std::optional<KernelValues>  closed_form, curved_form;
    std::vector<Point<dim>>      converted_points;

    /// The second has a larger rule.
    SampledFunctionals<dim>                functionals;
    std::optional<SampledFunctionals<dim>> curved_functionals;

    Table<2, Jet<dim>>    sampled_span;
    std::vector<Jet<dim>> span;
    FullMatrix<double>    duality;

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
