#ifndef ncfe_common_formula_derivatives_h
#define ncfe_common_formula_derivatives_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>

#include <ncfe/base/interval.h>
#include <ncfe/kernels/jet.h>

#include <muParser.h>

#include <vector>


namespace ncfe::apps
{
  /**
   * Differentiates a formula by running muparser's byte code on Jet objects.
   * Unlike a computer algebra system with a parser of its own, this serves
   * every formula that muparser takes, branches included, and reads it the same
   * way.
   */
  class FormulaDerivatives
  {
  public:
    /**
     * Gives a parser the constants, and the functions whose derivatives are
     * known here.
     */
    static void
    prepare(mu::Parser &parser);

    static bool
    assigns(const mu::Parser &parser);

    /**
     * The parser must have evaluated its formula once. Its variables are
     * consecutive, from @p first_variable on.
     */
    FormulaDerivatives(const mu::Parser &parser, const double *first_variable);

    /**
     * @p J is a Jet or Taylor. The @p time is the variable after the
     * coordinates. If it is @p by_time, the first derivative is by that, and
     * the others vanish.
     */
    template <typename J, int dim>
    J
    evaluate(const Point<dim> &point,
             const double      time,
             const bool        by_time = false) const;

    /**
     * Bounds the formula, given an interval for each variable.
     */
    Interval
    range(const Interval *const box) const;

  private:
    struct Step
    {
      mu::ECmdCode code;
      double       constant = 0;

      /// The variable, the function, or the length of a jump.
      int index       = 0;
      int n_arguments = 2;
    };

    std::vector<Step> steps;
  };
} // namespace ncfe::apps

#endif
