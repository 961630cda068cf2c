#ifndef ncfe_common_formula_h
#define ncfe_common_formula_h

#include <deal.II/base/point.h>

#include <ncfe/kernels/jet.h>

#include <memory>

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * A scalar formula of muparser in `x`, `y`, `z` and `pi`, with its exact
   * derivatives. Whatever is not finite throws, with the parameter and the
   * point. Copies share their state, so use them on one thread.
   */
  template <int dim>
  class Formula
  {
  public:
    /**
     * @p name stands for the formula in messages.
     */
    Formula(const std::string &text, const std::string &name);

    Formula(const Parameters &parameters, const std::string &path);

    /**
     * The formulas of a list, separated by `;` or by commas outside brackets.
     */
    static std::vector<Formula>
    list(const Parameters &parameters, const std::string &path);

    bool
    is_constant() const;

    double
    operator()(const Point<dim> &point) const;

    /**
     * The derivatives up to @p order. Where the formula has branches, they are
     * those of the branch that holds at the point.
     */
    template <int order>
    Jet<dim, order>
    jet(const Point<dim> &point) const;

    /**
     * Throws that the formula @p complaint at the point, and what to do.
     */
    void
    refuse_at(const Point<dim>  &point,
              const std::string &complaint,
              const std::string &remedy) const;

  private:
    struct State;
    std::shared_ptr<State> state;
  };
} // namespace ncfe::apps

#endif
