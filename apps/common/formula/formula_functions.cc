#include <array>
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
      const double base = a + b * x * x, scale = 2 * b / base;
      const double first  = c * std::pow(base, p);
      const double second = scale * p * x * first;
      const double third  = scale * (p * first + (p - 1) * x * second);
      return {first,
              second,
              third,
              scale * ((2 * p - 1) * second + (p - 2) * x * third)};
    }

    /**
     * For a function with $f' = a + b f^2$.
     */
    Derivatives
    riccati(const double f, const double a, const double b)
    {
      const double first = a + b * f * f, second = 2 * b * f * first;
      const double third = 2 * b * (first * first + f * second);
      return {first, second, third, 2 * b * (3 * first * second + f * third)};
    }

    /**
     * For a function with $f'' = 2f^3 - f$.
     */
    Derivatives
    secant(const double f, const double first)
    {
      const double second = (2 * f * f - 1) * f, slope = 6 * f * f - 1;
      return {first,
              second,
              slope * first,
              12 * f * first * first + slope * second};
    }

    /**
     * For a function with $f'' = s f$.
     */
    Derivatives
    harmonic(const double f, const double first, const double s)
    {
      return {first, s * f, s * first, f};
    }

    Derivatives
    gaussian(const double x, const double sign)
    {
      const double first = sign * M_2_SQRTPI * std::exp(-x * x);
      return {first,
              -2 * x * first,
              (4 * x * x - 2) * first,
              (12 - 8 * x * x) * x * first};
    }

    double
    sign_of(const double x)
    {
      return x > 0 ? 1 : x < 0 ? -1 : x;
    }
  } // namespace



  UnaryFunction::Derivatives
  power_derivatives(const double x, const double f, const double p)
  {
    std::array<double, 4> derivatives{};
    double                factor = 1, power = f;
    for (unsigned int k = 0; k < 4 && p != k; ++k)
      {
        factor *= p - k;
        power = std::isnormal(power) ? power / x : std::pow(x, p - k - 1);
        derivatives[k] = factor * power;
      }
    return {derivatives[0], derivatives[1], derivatives[2], derivatives[3]};
  }



  UnaryFunction::Derivatives
  log_derivatives(const double x, const double log_of_base)
  {
    const double r = 1 / x, first = r / log_of_base;
    return {first, -r * first, 2 * r * r * first, -6 * r * r * r * first};
  }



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
      NCFE_FUNCTION("sin", sin(x), harmonic(f, cos(x), -1)),
      NCFE_FUNCTION("cos", cos(x), harmonic(f, -sin(x), -1)),
      NCFE_FUNCTION("tan", tan(x), riccati(f, 1, 1)),
      NCFE_FUNCTION("cot", 1 / tan(x), riccati(f, -1, -1)),
      NCFE_FUNCTION("sec", 1 / cos(x), secant(f, tan(x) * f)),
      NCFE_FUNCTION("csc", 1 / sin(x), secant(f, -f / tan(x))),
      NCFE_FUNCTION("asin", asin(x), algebraic(x, 1, 1, -1, -0.5)),
      NCFE_FUNCTION("acos", acos(x), algebraic(x, -1, 1, -1, -0.5)),
      NCFE_FUNCTION("atan", atan(x), algebraic(x, 1, 1, 1, -1)),
      NCFE_FUNCTION("sinh", sinh(x), harmonic(f, cosh(x), 1)),
      NCFE_FUNCTION("cosh", cosh(x), harmonic(f, sinh(x), 1)),
      NCFE_FUNCTION("tanh", tanh(x), riccati(f, 1, -1)),
      NCFE_FUNCTION("asinh", asinh(x), algebraic(x, 1, 1, 1, -0.5)),
      NCFE_FUNCTION("acosh", acosh(x), algebraic(x, 1, -1, 1, -0.5)),
      NCFE_FUNCTION("atanh", atanh(x), algebraic(x, 1, 1, -1, -1)),
      NCFE_FUNCTION("exp", exp(x), f, f, f, f),
      NCFE_FUNCTION("ln", log(x), log_derivatives(x)),
      NCFE_FUNCTION("log", log(x), log_derivatives(x)),
      NCFE_FUNCTION("log2", log2(x), log_derivatives(x, M_LN2)),
      NCFE_FUNCTION("log10", log10(x), log_derivatives(x, M_LN10)),
      NCFE_FUNCTION("sqrt", sqrt(x), power_derivatives(x, f, 0.5)),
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
