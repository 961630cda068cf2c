#ifndef ncfe_common_formula_h
#define ncfe_common_formula_h

#include <deal.II/base/point.h>

#include <ncfe/base/coefficient.h>
#include <ncfe/base/interval.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/kernels/jet.h>

#include <memory>
#include <optional>

#include "../input/parameters.h"
#include "taylor.h"

namespace ncfe::apps
{
  /**
   * A scalar formula of muparser in `x`, `y`, `z`, `pi` and perhaps `t`,
   * with its exact derivatives. Whatever is not finite throws, with the
   * parameter and the point. Several threads may evaluate it at once.
   */
  template <int dim>
  class Formula
  {
  public:
    /**
     * @p name stands for the formula in messages. Without a @p clock, there
     * is no `t`.
     */
    Formula(const std::string            &text,
            const std::string            &name,
            const std::shared_ptr<Clock> &clock = nullptr);

    Formula(const Parameters &parameters, const std::string &path);

    /**
     * The formulas of a list, separated by `;`, and if it @p has_rows also by
     * commas outside brackets.
     */
    static std::vector<Formula>
    list(const Parameters  &parameters,
         const std::string &path,
         const bool         has_rows = false);

    /**
     * Nothing if the parameter is empty.
     */
    static std::optional<Formula>
    if_given(const Parameters &parameters, const std::string &path);

    bool
    is_constant() const;

    bool
    varies_in_space() const;

    /**
     * The derivative by `t`.
     */
    double
    rate(const Point<dim> &point) const;

    double
    operator()(const Point<dim> &point) const;

    /**
     * The same, but it may be infinite or NaN.
     */
    double
    unchecked_value(const Point<dim> &point) const;

    /**
     * Bounds on the values in a box. They need not be attained.
     */
    Interval
    range(const std::array<Interval, dim> &box) const;

    /**
     * Throws unless the value is positive.
     */
    double
    positive_at(const Point<dim> &point) const;

    /**
     * The derivatives up to @p order. Where the formula has branches, they are
     * those of the branch that holds at the point.
     */
    template <int order>
    Jet<dim, order>
    jet(const Point<dim> &point) const;

    /**
     * The same up to the fourth order, in 2D.
     */
    Taylor
    taylor(const Point<2> &point) const;

    /**
     * Throws that the formula @p complaint at the point, and what to do.
     */
    void
    refuse_at(const Point<dim>  &point,
              const std::string &complaint,
              const std::string &remedy) const;

  private:
    template <typename J>
    J
    differentiate(const Point<dim> &point) const;

    struct State;
    std::shared_ptr<State> state;
  };



  /**
   * Formulas as the components of a Function. Without formulas it is zero.
   */
  template <int dim>
  class FormulaFunction : public Function<dim>
  {
  public:
    explicit FormulaFunction(std::vector<Formula<dim>> formulas,
                             const unsigned int        n_components = 1)
      : Function<dim>(n_components)
      , formulas(std::move(formulas))
    {}

    double
    value(const Point<dim>  &point,
          const unsigned int component = 0) const override
    {
      return component < formulas.size() ? formulas[component](point) : 0;
    }

    Tensor<1, dim>
    gradient(const Point<dim>  &point,
             const unsigned int component = 0) const override
    {
      return component < formulas.size() ?
               gradient_of(formulas[component].template jet<1>(point)) :
               Tensor<1, dim>();
    }

    SymmetricTensor<2, dim>
    hessian(const Point<dim>  &point,
            const unsigned int component = 0) const override
    {
      return component < formulas.size() ?
               symmetrize(
                 hessian_of(formulas[component].template jet<2>(point))) :
               SymmetricTensor<2, dim>();
    }

    const std::vector<Formula<dim>> formulas;
  };



  /**
   * Lets an assembler evaluate a constant only once.
   */
  template <int dim, typename Field>
  Coefficient<dim>
  as_coefficient(const bool is_constant, const Field &field)
  {
    return is_constant ? Coefficient<dim>(field(Point<dim>())) :
                         Coefficient<dim>(field);
  }
} // namespace ncfe::apps

#endif
