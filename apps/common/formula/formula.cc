#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include <boost/algorithm/string.hpp>

#include <numeric>

#include "formula.h"
#include "formula_derivatives.h"
#include "formula_text.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim, int order>
    bool
    is_finite(const Jet<dim, order> &jet)
    {
      double sum = jet.value;
      for (const double entry : jet.gradient)
        sum += entry;
      for (const auto &row : jet.hessian)
        for (const double entry : row)
          sum += entry;
      return std::isfinite(sum);
    }



    bool
    is_finite(const Taylor &u)
    {
      return std::isfinite(
        std::accumulate(u.terms.begin(), u.terms.end(), u.value));
    }

    std::string
    explain(const mu::ParserError &error, const mu::Parser &parser)
    {
      std::vector<std::string> functions, values;
      for (const auto &function : parser.GetFunDef())
        functions.push_back(function.first);
      for (const auto &variable : parser.GetVar())
        values.push_back(variable.first);

      // muparser stumbles only after an unknown name, and does not report it.
      std::vector<std::string> words;
      boost::split(words,
                   parser.GetExpr(),
                   !(boost::is_alnum() || boost::is_any_of("_.")));
      for (const std::string &word : words)
        if (!word.empty() && boost::is_alpha()(word[0]) &&
            parser.GetFunDef().count(word) + parser.GetVar().count(word) +
                parser.GetConst().count(word) ==
              0)
          return "'" + word + "' is not known. Use " +
                 boost::join(values, ", ") + ", pi and the functions " +
                 boost::join(functions, ", ") + "." +
                 (word == "t" ? " Only the data of a run with a positive "
                                "Time/End may have t." :
                                "");
      return boost::trim_right_copy_if(error.GetMsg(), boost::is_any_of(".")) +
             ".";
    }
  } // namespace



  template <int dim>
  struct Formula<dim>::State
  {
    std::string                 name;
    std::array<double, dim + 1> variables = {};
    mu::Parser                  parser;
    std::optional<double>       constant;
    bool                        varies_in_space = false;

    /// Null unless the formula has `t`.
    std::shared_ptr<const Clock> clock;

    double
    time() const
    {
      return clock ? clock->now : 0;
    }

    std::optional<FormulaDerivatives> derivatives;
  };



  template <int dim>
  Formula<dim>::Formula(const std::string            &text,
                        const std::string            &name,
                        const std::shared_ptr<Clock> &clock)
    : state(std::make_shared<State>())
  {
    const auto require = [&](const bool condition, const std::string &reason) {
      AssertThrow(condition,
                  ExcMessage(name + ": cannot read the formula '" + text +
                             "'. " + reason));
    };

    // muparser does not recurse, so this bounds the nesting too.
    constexpr std::size_t longest = 4000;
    AssertThrow(text.size() <= longest,
                ExcMessage(name + ": the formula has " +
                           std::to_string(text.size()) +
                           " characters, and the limit is " +
                           std::to_string(longest) + ". Shorten it."));

    state->name        = name;
    mu::Parser &parser = state->parser;
    FormulaDerivatives::prepare(parser);
    for (unsigned int d = 0; d < dim; ++d)
      parser.DefineVar(std::string(1, "xyz"[d]), &state->variables[d]);
    if (clock)
      parser.DefineVar("t", &state->variables[dim]);

    try
      {
        parser.SetExpr(in_muparser_syntax(text));
        const auto   used  = parser.GetUsedVar();
        const double value = parser.Eval();
        if (used.empty())
          state->constant = value;
        state->varies_in_space = used.size() > used.count("t");
        if (used.count("t"))
          {
            state->clock   = clock;
            clock->is_read = true;
          }
      }
    catch (const mu::ParserError &error)
      {
        require(false, explain(error, parser));
      }
    catch (const ExceptionBase &error)
      {
        require(false, message_of(error));
      }
    require(parser.GetNumResults() == 1,
            "It must be one expression. Write decimals with a point, not a "
            "comma, and ';' between components.");
    require(!FormulaDerivatives::assigns(parser),
            "It assigns with '='. Compare with '=='.");
    state->derivatives.emplace(parser, state->variables.data());
  }



  template <int dim>
  Formula<dim>::Formula(const Parameters &parameters, const std::string &path)
    : Formula(parameters.get(path),
              parameters.describe(path),
              parameters.get_clock())
  {}



  template <int dim>
  std::vector<Formula<dim>>
  Formula<dim>::list(const Parameters  &parameters,
                     const std::string &path,
                     const bool         has_rows)
  {
    std::vector<Formula> formulas;
    std::string          text;
    int                  depth = 0;
    for (const char c : parameters.get(path) + ";")
      {
        depth += (c == '(') - (c == ')');
        if (c == ';' || (c == ',' && depth == 0 && has_rows))
          formulas.emplace_back(boost::trim_copy(std::exchange(text, "")),
                                parameters.describe(path),
                                parameters.get_clock());
        else
          text += c;
      }
    return formulas;
  }



  template <int dim>
  std::optional<Formula<dim>>
  Formula<dim>::if_given(const Parameters &parameters, const std::string &path)
  {
    if (parameters.get(path).empty())
      return {};
    return Formula(parameters, path);
  }



  template <int dim>
  bool
  Formula<dim>::is_constant() const
  {
    return state->constant.has_value();
  }



  template <int dim>
  double
  Formula<dim>::unchecked_value(const Point<dim> &point) const
  {
    return state->constant ?
             *state->constant :
             state->derivatives
               ->template evaluate<Jet<dim, 0>>(point, state->time())
               .value;
  }



  template <int dim>
  bool
  Formula<dim>::varies_in_space() const
  {
    return state->varies_in_space;
  }



  template <int dim>
  double
  Formula<dim>::rate(const Point<dim> &point) const
  {
    if (!state->clock)
      return 0;
    const double slope =
      state->derivatives
        ->template evaluate<Jet<dim, 1>>(point, state->time(), true)
        .gradient[0];
    if (!std::isfinite(slope))
      refuse_at(point,
                "has a derivative by t that is NaN or infinite",
                "Give a smoother formula.");
    return slope;
  }



  template <int dim>
  Interval
  Formula<dim>::range(const std::array<Interval, dim> &box) const
  {
    std::array<Interval, dim + 1> with_time;
    std::copy(box.begin(), box.end(), with_time.begin());
    with_time[dim] = {state->time(), state->time()};
    return state->derivatives->range(with_time.data());
  }



  template <int dim>
  double
  Formula<dim>::operator()(const Point<dim> &point) const
  {
    const double value = unchecked_value(point);
    if (!std::isfinite(value))
      refuse_at(point,
                std::isnan(value) ? "is NaN" : "is infinite",
                "Give a formula that is finite on the whole domain.");
    return value;
  }



  template <int dim>
  double
  Formula<dim>::positive_at(const Point<dim> &point) const
  {
    const double value = (*this)(point);
    if (value <= 0)
      refuse_at(point, "is " + describe(value), "It must be positive.");
    return value;
  }



  template <int dim>
  template <int order>
  Jet<dim, order>
  Formula<dim>::jet(const Point<dim> &point) const
  {
    return differentiate<Jet<dim, order>>(point);
  }



  template <int dim>
  Taylor
  Formula<dim>::taylor([[maybe_unused]] const Point<2> &point) const
  {
    if constexpr (dim == 2)
      return differentiate<Taylor>(point);
    AssertThrow(false, ExcImpossibleInDim(dim));
    return {};
  }



  template <int dim>
  template <typename J>
  J
  Formula<dim>::differentiate(const Point<dim> &point) const
  {
    if (is_constant())
      return (*this)(point);
    const auto result =
      state->derivatives->template evaluate<J>(point, state->time());
    if (!is_finite(result))
      {
        (*this)(point);
        refuse_at(point,
                  "has a derivative that is NaN or infinite",
                  "Give a smoother formula, or a mesh with a vertex there.");
      }
    return result;
  }



  template <int dim>
  void
  Formula<dim>::refuse_at(const Point<dim>  &point,
                          const std::string &complaint,
                          const std::string &remedy) const
  {
    AssertThrow(false,
                ExcMessage(
                  state->name + " " + complaint +
                  (is_constant() ? "" : " at " + describe(point)) +
                  (state->clock ? " and t = " + describe(state->time()) : "") +
                  ". " + remedy));
  }

  template class Formula<2>;
  template class Formula<3>;
  template Jet<2, 1>
  Formula<2>::jet<1>(const Point<2> &) const;
  template Jet<3, 1>
  Formula<3>::jet<1>(const Point<3> &) const;
  template Jet<2, 2>
  Formula<2>::jet<2>(const Point<2> &) const;
  template Jet<3, 2>
  Formula<3>::jet<2>(const Point<3> &) const;
} // namespace ncfe::apps
