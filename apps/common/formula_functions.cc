#include <cmath>

#include "formula_functions.h"

namespace ncfe::apps
{
  namespace
  {
    using Derivatives = UnaryFunction::Derivatives;

    /**
     * For a function whose derivative is $c\,(a + b x^2)^p$.
     */
    Derivatives
    algebraic(const double x,
              const double c,
              const double a,
              const double b,
              const double p)
    {
      const double base = a + b * x * x, first = c * std::pow(base, p);
      return {first, 2 * p * b * x * first / base};
    }

    Derivatives
    logarithmic(const double x, const double log_of_base)
    {
      return {1 / (x * log_of_base), -1 / (x * x * log_of_base)};
    }

    Derivatives
    gaussian(const double x, const double sign)
    {
      const double first = sign * M_2_SQRTPI * std::exp(-x * x);
      return {first, -2 * x * first};
    }

    Derivatives
    power(const double x, const double f, const double p)
    {
      return {p * f / x, p * (p - 1) * f / (x * x)};
    }

    double
    sign_of(const double x)
    {
      return x > 0 ? 1 : x < 0 ? -1 : x;
    }
  } // namespace



// In both expressions x is the argument. In the second, f is the value.
#define NCFE_FUNCTION(name, value, ...)                                      \
  {                                                                          \
    name, [](const double x) { return value; },                              \
      []([[maybe_unused]] const double x, [[maybe_unused]] const double f) { \
        return Derivatives{__VA_ARGS__};                                     \
      }                                                                      \
  }

  const std::vector<UnaryFunction> &
  unary_functions()
  {
    using namespace std;
    static const std::vector<UnaryFunction> functions = {
      NCFE_FUNCTION("-", -x, -1, 0),
      NCFE_FUNCTION("+", +x, 1, 0),
      NCFE_FUNCTION("sin", sin(x), cos(x), -f),
      NCFE_FUNCTION("cos", cos(x), -sin(x), -f),
      NCFE_FUNCTION("tan", tan(x), 1 + f * f, 2 * f * (1 + f * f)),
      NCFE_FUNCTION("cot", 1 / tan(x), -1 - f * f, 2 * f * (1 + f * f)),
      NCFE_FUNCTION("sec", 1 / cos(x), tan(x) * f, (2 * f * f - 1) * f),
      NCFE_FUNCTION("csc", 1 / sin(x), -f / tan(x), (2 * f * f - 1) * f),
      NCFE_FUNCTION("asin", asin(x), algebraic(x, 1, 1, -1, -0.5)),
      NCFE_FUNCTION("acos", acos(x), algebraic(x, -1, 1, -1, -0.5)),
      NCFE_FUNCTION("atan", atan(x), algebraic(x, 1, 1, 1, -1)),
      NCFE_FUNCTION("sinh", sinh(x), cosh(x), f),
      NCFE_FUNCTION("cosh", cosh(x), sinh(x), f),
      NCFE_FUNCTION("tanh", tanh(x), 1 - f * f, -2 * f * (1 - f * f)),
      NCFE_FUNCTION("asinh", asinh(x), algebraic(x, 1, 1, 1, -0.5)),
      NCFE_FUNCTION("acosh", acosh(x), algebraic(x, 1, -1, 1, -0.5)),
      NCFE_FUNCTION("atanh", atanh(x), algebraic(x, 1, 1, -1, -1)),
      NCFE_FUNCTION("exp", exp(x), f, f),
      NCFE_FUNCTION("ln", log(x), logarithmic(x, 1)),
      NCFE_FUNCTION("log", log(x), logarithmic(x, 1)),
      NCFE_FUNCTION("log2", log2(x), logarithmic(x, M_LN2)),
      NCFE_FUNCTION("log10", log10(x), logarithmic(x, M_LN10)),
      NCFE_FUNCTION("sqrt", sqrt(x), power(x, f, 0.5)),
      NCFE_FUNCTION("erf", erf(x), gaussian(x, 1)),
      NCFE_FUNCTION("erfc", erfc(x), gaussian(x, -1)),
      NCFE_FUNCTION("abs", abs(x), sign_of(x), 0),
      NCFE_FUNCTION("sign", sign_of(x), 0, 0),
      NCFE_FUNCTION("rint", floor(x + 0.5), 0, 0),
      NCFE_FUNCTION("floor", floor(x), 0, 0),
      NCFE_FUNCTION("ceil", ceil(x), 0, 0)};
    return functions;
  }

#undef NCFE_FUNCTION
} // namespace ncfe::apps
