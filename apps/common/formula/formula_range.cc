#include "formula_derivatives.h"
#include "formula_functions.h"

// Interval arithmetic on muparser's byte code.

namespace ncfe::apps
{
  namespace
  {
    const Interval unbounded = {-INFINITY, INFINITY};

    Interval
    truth(const bool may_be_false, const bool may_be_true)
    {
      return {may_be_false ? 0. : 1., may_be_true ? 1. : 0.};
    }



    bool
    may_hold(const Interval &u)
    {
      return u.lower != 0 || u.upper != 0;
    }



    /**
     * For an operation that is monotonic in each argument.
     */
    template <typename Operation>
    Interval
    at_corners(const Interval &u, const Interval &v, const Operation &operation)
    {
      Interval result;
      for (const double a : {u.lower, u.upper})
        for (const double b : {v.lower, v.upper})
          result.include(operation(a, b));
      return result;
    }



    Interval
    range_of_power(const Interval &u, const Interval &v)
    {
      const auto power = [](const double a, const double b) {
        return std::pow(a, b);
      };
      Interval result = at_corners(u, v, power);
      if (u.contains(0))
        result.include(v.lower < 0 ? unbounded : at_corners({0, 0}, v, power));
      return result;
    }



    /**
     * Each of these functions is monotonic between multiples of pi / 2, and
     * its domain ends at 0 or 1, if anywhere. At a pole, it may have any value.
     */
    Interval
    range_of(const UnaryFunction &function, const Interval &u)
    {
      Interval result;
      result.include(function.value(u.lower)).include(function.value(u.upper));
      for (const double end : {-1., 0., 1.})
        if (u.contains(end))
          result.include(function.value(end));

      const double first = std::ceil(u.lower / M_PI_2);
      for (int k = 0; k < 4; ++k)
        if (const double turn = (first + k) * M_PI_2; u.contains(turn))
          result.include(function.value(turn));
      const bool has_pole =
        std::max(-result.lower, result.upper) > 1e12 && function.has_poles();
      return has_pole ? unbounded : result;
    }



    Interval
    range_of(const mu::ECmdCode code, const Interval &u, const Interval &v)
    {
      const bool may_be_equal = u.lower <= v.upper && v.lower <= u.upper,
                 may_differ   = u.lower < v.upper || v.lower < u.upper;
      switch (code)
        {
          case mu::cmADD:
            return at_corners(u, v, std::plus<>());
          case mu::cmSUB:
            return at_corners(u, v, std::minus<>());
          case mu::cmMUL:
            return at_corners(u, v, std::multiplies<>());
          case mu::cmDIV:
            return v.contains(0) ? unbounded :
                                   at_corners(u, v, std::divides<>());
          case mu::cmPOW:
            return range_of_power(u, v);
          case mu::cmLT:
            return at_corners(u, v, std::less<>());
          case mu::cmLE:
            return at_corners(u, v, std::less_equal<>());
          case mu::cmGT:
            return at_corners(u, v, std::greater<>());
          case mu::cmGE:
            return at_corners(u, v, std::greater_equal<>());
          case mu::cmEQ:
            return truth(may_differ, may_be_equal);
          case mu::cmNEQ:
            return truth(may_be_equal, may_differ);
          case mu::cmLAND:
            return truth(u.contains(0) || v.contains(0),
                         may_hold(u) && may_hold(v));
          case mu::cmLOR:
            return truth(u.contains(0) && v.contains(0),
                         may_hold(u) || may_hold(v));
          default:
            return unbounded;
        }
    }



    Interval
    range_of(const ListFunction function, const Interval *u, const int n)
    {
      if (function == pow_function)
        return range_of_power(u[0], u[1]);
      if (function == if_function)
        return (may_hold(u[0]) ? Interval(u[1]) : Interval())
          .include(u[0].contains(0) ? u[2] : Interval());
      if (function == atan2_function)
        return u[0].contains(0) && u[1].lower <= 0 ?
                 Interval{-M_PI, M_PI} :
                 at_corners(u[0], u[1], [](const double y, const double x) {
                   return std::atan2(y, x);
                 });

      Interval result = u[0];
      for (int k = 1; k < n; ++k)
        result = at_corners(result, u[k], [&](const double a, const double b) {
          return function == min_function ? std::min(a, b) :
                 function == max_function ? std::max(a, b) :
                                            a + b;
        });
      const double divisor = function == avg_function ? n : 1;
      return {result.lower / divisor, result.upper / divisor};
    }
  } // namespace



  Interval
  FormulaDerivatives::range(const Interval *const box) const
  {
    // Both branches are evaluated, and their end chooses among them.
    thread_local std::vector<Interval> stack;
    stack.clear();
    for (const Step &step : steps)
      if (step.code == mu::cmVAL)
        stack.push_back({step.constant, step.constant});
      else if (step.code == mu::cmVAR)
        stack.push_back(box[step.index]);
      else if (step.code != mu::cmIF && step.code != mu::cmELSE)
        {
          const int       n = step.code == mu::cmENDIF ? 3 : step.n_arguments;
          Interval *const u = &stack[stack.size() - n];
          *u                = step.code == mu::cmENDIF ?
                                range_of(if_function, u, n) :
                              step.code != mu::cmFUNC ?
                                range_of(step.code, u[0], u[1]) :
                              step.index < n_list_functions ?
                                range_of(ListFunction(step.index), u, n) :
                                range_of(unary_functions()[step.index - n_list_functions], *u);
          stack.resize(stack.size() - n + 1);
        }
    return stack[0];
  }
} // namespace ncfe::apps
