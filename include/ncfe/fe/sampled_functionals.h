#ifndef ncfe_fe_sampled_functionals_h
#define ncfe_fe_sampled_functionals_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>

#include <ncfe/fe/edge_reversal.h>

namespace ncfe::internal
{
  /**
   * The rule that applies the functionals of an element of that degree to data
   * that are no polynomials.
   */
  Quadrature<1>
  data_rule(const unsigned int degree);

  /**
   * $L_k(t)$ on $[-1,1]$, with $L_k(1)=1$.
   */
  double
  legendre(const unsigned int k, const double t);



  /**
   * Functionals as weighted sums of values or gradients at points.
   */
  template <int dim>
  class SampledFunctionals
  {
  public:
    SampledFunctionals(const std::vector<DoFFunctional<dim>> &functionals,
                       const Quadrature<1>                   &rule);

    /**
     * Adapts the weights and points to a cell. @p reversed is the result of
     * reversed_edges().
     */
    void
    reinit(const CellGeometry<dim> &cell, const unsigned int reversed = 0);

    /**
     * The points of all functionals.
     */
    const std::vector<Point<dim>> &
    unit_points() const
    {
      return points;
    }

    bool
    needs_gradients() const;

    bool
    needs_gradient_at(const unsigned int q) const;

    /**
     * Whether reinit() changes unit_points().
     */
    bool
    moves_points() const;

    /**
     * If false, reinit() is needed for reversed edges only.
     */
    bool
    depends_on_cell() const;

    /**
     * The highest degree per direction of a weight, the measure included.
     */
    unsigned int
    weight_degree() const;

    /**
     * Functional @p i of a function. The callables take the index of a point.
     */
    template <typename Value, typename Gradient>
    double
    apply(const unsigned int i,
          const Value       &value,
          const Gradient    &gradient) const
    {
      const Sum &terms = sums[oriented[i].first];
      const bool is_derivative =
        terms.functional.kind() == Kind::normal_derivative_mean;
      double sum = 0;
      for (unsigned int k = 0, q = terms.first_point; k < terms.weights.size();
           ++k, ++q)
        sum += terms.weights[k] *
               (is_derivative ? terms.normal * gradient(q) : value(q));
      return oriented[i].second * sum;
    }

    const EdgeReversal &
    reversal() const
    {
      return edge_reversal;
    }

  private:
    using Kind = typename DoFFunctional<dim>::Kind;

    /// Moments on the same face or cell share their points.
    struct Sum
    {
      DoFFunctional<dim>  functional;
      unsigned int        first_point;
      std::vector<double> unit_weights, weights;
      Tensor<1, dim>      normal;
    };

    bool
    has(const Kind kind) const;

    void
    orient(const unsigned int reversed);

    void
    weigh_by_measure(const CellGeometry<dim> &cell, Sum &sum) const;

    void
    place_crossing(const CellGeometry<dim> &cell, Sum &sum);

    std::vector<Sum>        sums;
    std::vector<Point<dim>> points;

    EdgeReversal edge_reversal;
    /// For each functional, its entry of #sums and a sign.
    std::vector<std::pair<unsigned int, double>> oriented;
  };
} // namespace ncfe::internal

#endif
