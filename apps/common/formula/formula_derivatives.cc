#include <deal.II/base/array_view.h>

#include "formula_derivatives.h"
#include "formula_functions.h"
#include "taylor.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim, int order>
    bool
    is_constant(const Jet<dim, order> &u)
    {
      const Jet<dim, order> zero;
      return u.gradient == zero.gradient && u.hessian == zero.hessian;
    }

    bool
    is_constant(const Taylor &u)
    {
      return u.terms == Taylor().terms;
    }

    template <int dim, int order>
    Jet<dim, order>
    chain(const Jet<dim, order>            &u,
          const double                      f,
          const UnaryFunction::Derivatives &derivatives)
    {
      return u.chain(f, derivatives.first, derivatives.second);
    }

    Taylor
    chain(const Taylor                     &u,
          const double                      f,
          const UnaryFunction::Derivatives &derivatives)
    {
      return u.chain(f, derivatives);
    }

    template <int dim, int order>
    void
    make_variable([[maybe_unused]] Jet<dim, order> &u,
                  [[maybe_unused]] const int        direction)
    {
      if constexpr (order > 0)
        u.gradient[direction] = 1;
    }

    void
    make_variable(Taylor &u, const int direction)
    {
      u(1 - direction, direction) = 1;
    }

    template <typename J>
    J
    apply(const UnaryFunction &function, const J &u)
    {
      // A constant must not meet an infinite derivative, as in sqrt(0).
      const double f = function.value(u.value);
      if (is_constant(u))
        return f;
      return chain(u, f, function.derivatives(u.value, f));
    }



    template <typename J>
    J
    power(const J &u, const J &v)
    {
      const double x = u.value, p = v.value;
      if (is_constant(v) && p == 2)
        return u * u;
      const double f = std::pow(x, p);
      if (!is_constant(v))
        return chain(v * chain(u, std::log(x), log_derivatives(x)),
                     f,
                     {f, f, f, f});
      if (is_constant(u) || p == 0)
        return f;
      return chain(u, f, power_derivatives(x, f, p));
    }



    template <typename J>
    J
    angle(const J &y, const J &x)
    {
      // Against the direction of the point, the angle is the arc tangent of a
      // ratio that vanishes here.
      const double f = std::atan2(y.value, x.value);
      if (is_constant(x) && is_constant(y))
        return f;
      return chain((x.value * y - y.value * x) / (x.value * x + y.value * y),
                   f,
                   {1, 0, -2, 0});
    }



    /**
     * It serves values too, as jets without derivatives.
     */
    template <typename J, typename Argument>
    J
    apply(const ListFunction function, const Argument *arguments, const int n)
    {
      J result = arguments[0];
      if (function == atan2_function)
        return angle(result, J(arguments[1]));
      if (function == pow_function)
        return power(result, J(arguments[1]));
      if (function == if_function)
        return arguments[result.value != 0 ? 1 : 2];

      for (int i = 1; i < n; ++i)
        if (const J next = arguments[i];
            function == sum_function || function == avg_function)
          result = result + next;
        else if (std::isnan(next.value) ||
                 (function == min_function ? next.value < result.value :
                                             next.value > result.value))
          result = next;
      return function == avg_function ? (1. / n) * result : result;
    }

    template <ListFunction function>
    double
    of_list(const double *arguments, const int n)
    {
      return apply<Jet<1, 0>>(function, arguments, n).value;
    }

    template <ListFunction function>
    double
    of_two(const double a, const double b)
    {
      return of_list<function>(std::array<double, 2>{{a, b}}.data(), 2);
    }

    double
    choose(const double condition, const double a, const double b)
    {
      return of_list<if_function>(
        std::array<double, 3>{{condition, a, b}}.data(), 3);
    }

    /**
     * Calls @p visit with the name and address of each ListFunction, in order.
     */
    template <typename Visitor>
    void
    for_each_function(const Visitor &visit)
    {
      visit("atan2", &of_two<atan2_function>);
      visit("pow", &of_two<pow_function>);
      visit("if", &choose);
      visit("min", &of_list<min_function>);
      visit("max", &of_list<max_function>);
      visit("sum", &of_list<sum_function>);
      visit("avg", &of_list<avg_function>);
    }



    /**
     * A ListFunction, or #n_list_functions plus the index among
     * unary_functions().
     */
    int
    index_of_function(const mu::SToken &token)
    {
      int        index = 0, found = 0;
      const auto compare = [&](const char *, const auto address) {
        if (reinterpret_cast<mu::erased_fun_type>(address) ==
            token.Fun.cb._pRawFun)
          found = index;
        ++index;
      };
      for_each_function(compare);
      for (const UnaryFunction &function : unary_functions())
        compare(function.name, function.value);
      return found;
    }



    template <typename J>
    J
    apply(const mu::ECmdCode code, const J &u, const J &v)
    {
      switch (code)
        {
          case mu::cmADD:
            return u + v;
          case mu::cmSUB:
            return u - v;
          case mu::cmMUL:
            return u * v;
          case mu::cmDIV:
            {
              // The rounded quotient may decide a branch, as it does for
              // values.
              J quotient     = u / v;
              quotient.value = u.value / v.value;
              return quotient;
            }
          case mu::cmPOW:
            return power(u, v);
          case mu::cmLE:
            return J(u.value <= v.value);
          case mu::cmGE:
            return J(u.value >= v.value);
          case mu::cmLT:
            return J(u.value < v.value);
          case mu::cmGT:
            return J(u.value > v.value);
          case mu::cmEQ:
            return J(u.value == v.value);
          case mu::cmNEQ:
            return J(u.value != v.value);
          case mu::cmLAND:
            return J(u.value != 0 && v.value != 0);
          case mu::cmLOR:
            return J(u.value != 0 || v.value != 0);
          default:
            AssertThrow(false,
                        ExcMessage(
                          "This muparser has an instruction that cannot be "
                          "differentiated. Build with muparser 2.3."));
            return {};
        }
    }



    ArrayView<const mu::SToken>
    tokens_of(const mu::Parser &parser)
    {
      // The last token only marks the end.
      return {parser.GetByteCode().GetBase(),
              parser.GetByteCode().GetSize() - 1};
    }
  } // namespace



  void
  FormulaDerivatives::prepare(mu::Parser &parser)
  {
    // Without the optimizer, the byte code has only the basic instructions.
    parser.EnableOptimizer(false);

    parser.ClearConst();
    for (const char *name : {"pi", "Pi", "PI", "_pi"})
      parser.DefineConst(name, numbers::PI);
    parser.DefineConst("_e", numbers::E);

    parser.ClearFun();
    parser.ClearInfixOprt();
    for_each_function([&](const char *name, const auto address) {
      parser.DefineFun(name, address);
    });
    for (const UnaryFunction &function : unary_functions())
      if (std::isalpha(function.name[0]))
        parser.DefineFun(function.name, function.value);
      else
        parser.DefineInfixOprt(function.name, function.value);
  }



  bool
  FormulaDerivatives::assigns(const mu::Parser &parser)
  {
    const auto tokens = tokens_of(parser);
    return std::any_of(tokens.begin(), tokens.end(), [](const auto &token) {
      return token.Cmd == mu::cmASSIGN;
    });
  }



  FormulaDerivatives::FormulaDerivatives(const mu::Parser &parser,
                                         const double     *first_variable)
  {
    for (const mu::SToken &token : tokens_of(parser))
      {
        Step step{token.Cmd};
        if (token.Cmd == mu::cmVAL)
          step.constant = token.Val.data2;
        else if (token.Cmd == mu::cmVAR)
          step.index = static_cast<int>(token.Val.ptr - first_variable);
        else if (token.Cmd == mu::cmIF || token.Cmd == mu::cmELSE)
          step.index = token.Oprt.offset;
        else if (token.Cmd == mu::cmFUNC)
          {
            step.index       = index_of_function(token);
            step.n_arguments = std::abs(token.Fun.argc);
          }
        steps.push_back(step);
      }
  }



  template <typename J, int dim>
  J
  FormulaDerivatives::evaluate(const Point<dim> &point,
                               const double      time,
                               const bool        by_time) const
  {
    thread_local std::vector<J> stack;
    stack.resize(std::max(stack.size(), steps.size()));
    const auto &unary = unary_functions();

    J *end = stack.data();
    for (auto step = steps.begin(); step != steps.end(); ++step)
      switch (step->code)
        {
          case mu::cmVAL:
            *end++ = step->constant;
            break;
          case mu::cmVAR:
            *end = step->index < dim ? point[step->index] : time;
            if (by_time == (step->index == dim))
              make_variable(*end, step->index % dim);
            ++end;
            break;
          case mu::cmIF:
            if ((--end)->value == 0)
              step += step->index;
            break;
          case mu::cmELSE:
            step += step->index;
            break;
          case mu::cmENDIF:
            break;
          default:
            {
              J *const first = end - step->n_arguments;
              if (step->code != mu::cmFUNC)
                *first = apply(step->code, first[0], first[1]);
              else if (step->index >= n_list_functions)
                *first = apply(unary[step->index - n_list_functions], *first);
              else
                *first =
                  apply<J>(ListFunction(step->index), first, step->n_arguments);
              end = first + 1;
            }
        }
    return stack[0];
  }

  template Taylor
  FormulaDerivatives::evaluate(const Point<2> &, double, bool) const;
  template Jet<2, 0>
  FormulaDerivatives::evaluate(const Point<2> &, double, bool) const;
  template Jet<3, 0>
  FormulaDerivatives::evaluate(const Point<3> &, double, bool) const;
  template Jet<3, 1>
  FormulaDerivatives::evaluate(const Point<3> &, double, bool) const;
  template Jet<3, 2>
  FormulaDerivatives::evaluate(const Point<3> &, double, bool) const;
  template Jet<2, 1>
  FormulaDerivatives::evaluate(const Point<2> &, double, bool) const;
  template Jet<2, 2>
  FormulaDerivatives::evaluate(const Point<2> &, double, bool) const;
} // namespace ncfe::apps
