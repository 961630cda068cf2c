#ifndef ncfe_common_formula_functions_h
#define ncfe_common_formula_functions_h

#include <vector>

namespace ncfe::apps
{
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
