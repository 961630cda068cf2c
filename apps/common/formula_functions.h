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
    };

    /// The signs `-` and `+` count as functions.
    const char *name;
    double (*value)(double x);
    Derivatives (*derivatives)(double x, double value);
  };

  const std::vector<UnaryFunction> &
  unary_functions();
} // namespace ncfe::apps

#endif
