#ifndef ncfe_common_formula_functions_h
#define ncfe_common_formula_functions_h

#include <cmath>
#include <vector>

namespace ncfe::apps
{
  /**
   * The functions of several arguments that formulas may use.
   */
  enum ListFunction
  {
    atan2_function,
    pow_function,
    if_function,
    min_function,
    max_function,
    sum_function,
    avg_function,
    n_list_functions
  };

  /**
   * A function of one argument that formulas may use.
   */
  struct UnaryFunction
  {
    struct Derivatives
    {
      double first;
      double second;
      double third  = 0;
      double fourth = 0;
    };

    /// The signs `-` and `+` count as functions.
    const char *name;
    double (*value)(double x);
    Derivatives (*derivatives)(double x, double value);

    /**
     * Those that have some have one at 0 or at pi / 2, and change their sign
     * there.
     */
    bool
    has_poles() const
    {
      return value(1e-20) > 1e12 || value(M_PI_2) > 1e12;
    }
  };

  const std::vector<UnaryFunction> &
  unary_functions();

  /**
   * Those of $x^p$, whose value is @p f.
   */
  UnaryFunction::Derivatives
  power_derivatives(const double x, const double f, const double p);

  UnaryFunction::Derivatives
  log_derivatives(const double x, const double log_of_base = 1);
} // namespace ncfe::apps

#endif
