// Formulas have the values of closed forms, and derivatives that match
// differences.

#include <random>

#include "../../apps/common/formula/formula.h"
#include "../../apps/common/formula/formula_functions.h"
#include "../tests.h"

using Formula = apps::Formula<2>;

void
values()
{
  for (const auto &[text, expected] :
       std::vector<std::pair<std::string, double>>{
         {"-x^2", -4},
         {"2^-x", 0.25},
         {"x^y^2", 512},
         {"x - y - 1", -2},
         {"x / y / 2", 1. / 3},
         {"sin (pi / x)", 1},
         {"log(_e^x)", 2},
         {"atan2(x, -x)", 0.75 * numbers::PI},
         {"x < y ? (x > 0 ? 1 : 2) : 3", 1},
         {"if(x >= y, sqrt(-x), 7)", 7},
         {"min(y, x, 5) + max(x, y) + avg(x, y) + sum(x, y)", 12.5},
         {"(-x)^3 + sqrt(0) + 0^2", -8},
         {"0 < y < 2", 0},
         {"1 < x <= 2 < y", 1},
         {"3 >= y > x ? 5 : 6", 5},
         {"max(1.5 < x < 2.5, 0) + (0 < (x < y < 4) < 0.5)", 1},
         {"x > 5 || 4 > y > 2 && 1", 1},
         {"x > y == 0", 1},
         {"1e-1*x", 0.2}})
    {
      const Formula formula(text, "f");
      expect_near(formula({2., 3.}), expected, 1e-13, text);
      expect_near(formula.jet<2>({2., 3.}).value, expected, 1e-13, text);
    }
  expect(Formula("2*pi", "f").is_constant() &&
           !Formula("0*y", "f").is_constant(),
         "constants");
}



void
derivatives()
{
  std::vector<std::string> texts = {
    "x^y",
    "2^(x*y)",
    "(x - 2)^3 / y",
    "pow(x + y, 1.5)",
    "x^1 + y^0",
    "atan2(y - 0.5, x*y - 2)",
    "x < 5 && y != 0 ? x*x*y : y",
    "x > 5 || y == 7 ? y : x*y*y",
    "max(x*y, -x) + min(x*x, 3) + avg(x*y, y, x) + if(x <= 9, x*y, 0)"};
  for (const apps::UnaryFunction &function : apps::unary_functions())
    texts.push_back(
      function.name +
      std::string(function.name == std::string("acosh") ? "(1.5" : "(0.1") +
      " + 0.3*x*y)");

  std::mt19937                     engine(1);
  std::uniform_real_distribution<> coordinate(0.3, 0.9);
  constexpr double                 step = 1e-5;
  for (const std::string &text : texts)
    for (unsigned int sample = 0; sample < 5; ++sample)
      {
        const Formula  formula(text, "f");
        const Point<2> p{coordinate(engine), coordinate(engine)};
        const auto     jet = formula.jet<2>(p);
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Tensor<1, 2> shift = step * Point<2>::unit_vector(d);
            const Point<2>     a = p - shift, b = p + shift;
            expect_near(jet.gradient[d],
                        (formula(b) - formula(a)) / (2 * step),
                        1e-6,
                        text);
            for (unsigned int e = 0; e < 2; ++e)
              expect_near(jet.hessian[d][e],
                          (formula.jet<1>(b).gradient[e] -
                           formula.jet<1>(a).gradient[e]) /
                            (2 * step),
                          1e-6,
                          text);

            for (int i = 0; i <= 2; ++i)
              {
                const auto at = [&](const Point<2> &q) {
                  return formula.taylor(q).derivative(i, 2 - i);
                };
                const Jet<2> second = at(p);
                expect_near(second.value,
                            jet.hessian[i == 0][i < 2],
                            1e-10,
                            text);
                const auto expect_slope = [&](const double slope,
                                              const double rise) {
                  expect_near(slope,
                              rise / (2 * step),
                              1e-6 * (1 + std::abs(slope)),
                              text);
                };
                expect_slope(second.gradient[d], at(b).value - at(a).value);
                for (unsigned int e = 0; e < 2; ++e)
                  expect_slope(second.hessian[d][e],
                               at(b).gradient[e] - at(a).gradient[e]);
              }
          }
      }
}



void
ranges_hold_all_values()
{
  std::vector<std::string> texts = {"x*y - x/(y + 3)",
                                    "x^2 + y^3 + (x + 4)^y + y^-2",
                                    "x < y ? (y > 0 && x != 0) : -x",
                                    "if(x >= 0 || y <= 0, x, 5) + (x == y)",
                                    "min(x, y, 0) + max(x, y) + avg(x, y)",
                                    "atan2(y, x)"};
  for (const auto &function : apps::unary_functions())
    texts.push_back(std::string(function.name) + "(x + y)");

  std::mt19937                           random(1);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (const std::string &text : texts)
    for (unsigned int trial = 0; trial < 40; ++trial)
      {
        const Formula  formula(text, "f");
        const double   width = uniform(random);
        const Point<2> low(4 * uniform(random) - 2, 4 * uniform(random) - 2);
        const auto [lower, upper] =
          formula.range({{{low[0], low[0] + width}, {low[1], low[1] + width}}});
        for (unsigned int k = 0; k < 10; ++k)
          {
            const double value = formula.unchecked_value(
              low + width * Point<2>(uniform(random), uniform(random)));
            expect(!(value < lower || value > upper), "the range of " + text);
          }
      }
}



void
refusals()
{
  for (const auto &[text, phrase] :
       std::vector<std::pair<std::string, std::string>>{
         {"sin(x", "parenthesis"},
         {"sine(x)", "'sine' is not known"},
         {"x + z", "'z' is not known"},
         {"x = 1", "=="},
         {"0 < x > y", "a < b && b > c"},
         {"x == y == 2", "chains"},
         {"0,5", "decimals"},
         {"x***2", "cannot read"},
         {std::string(5000, '('), "the limit is"},
         {"2x", "cannot read"},
         {"", "cannot read"},
         {"sqrt(-x)", "f is NaN at (1, 0)"},
         {"max(0, sqrt(-x))", "NaN"},
         {"1/y", "infinite"},
         {"sqrt(y)", "derivative"}})
    expect_refusal(phrase, [&text = text]() {
      Formula(text, "f").jet<1>({1., 0.});
    });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(values),
                     NCFE_CASE(derivatives),
                     NCFE_CASE(ranges_hold_all_values),
                     NCFE_CASE(refusals)});
}
