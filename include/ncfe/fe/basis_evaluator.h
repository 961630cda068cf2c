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
  };



  void
  evaluate_closed_form(const ClosedForm                &form,
                       const CellGeometry<2>           &cell,
                       const ArrayView<const Point<2>> &unit_points,
                       const ShapeTables<2>            &tables);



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
     * Uses the closed form if there is one.
     */
    void
    evaluate(const CellGeometry<dim>           &cell,
             const ArrayView<const Point<dim>> &unit_points,
             const ShapeTables<dim>            &tables);

    /**
     * Uses the element's span and functionals alone.
     */
    void
    evaluate_by_definition(const CellGeometry<dim>           &cell,
                           const ArrayView<const Point<dim>> &unit_points,
                           const ShapeTables<dim>            &tables);

  private:
    void
    compute_coefficients(const CellGeometry<dim> &cell);

    const FE_Nonconforming<dim> &fe;
    SampledFunctionals<dim>      functionals;
    Table<2, Jet<dim>>           sampled_span;
    std::vector<Jet<dim>>        span;
    FullMatrix<double>           duality;

    /// Shape function i is the sum over k of coefficients(i,k) p_k.
    FullMatrix<double> coefficients;
  };
} // namespace ncfe::internal

#endif
