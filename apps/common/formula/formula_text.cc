#include <ncfe/base/config.h>

#include <boost/algorithm/string.hpp>

#include "formula_text.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * The text inside one pair of brackets.
     */
    class Bracket
    {
    public:
      void
      append(const std::string &text)
      {
        operands.back() += text;
      }

      void
      compare(const std::string &sign)
      {
        signs.push_back(sign);
        operands.emplace_back();
      }

      /**
       * Ends a chain with what binds more loosely than a comparison. Returns
       * all text so far.
       */
      const std::string &
      end_chain(const std::string &separator)
      {
        // `x < 1 == 0` asks for the value of a comparison.
        const bool is_chain =
          signs.size() > 1 &&
          !(signs.size() == 2 && is_order(signs[0]) && !is_order(signs[1]) &&
            is_truth_value(operands[2]));
        finished += (is_chain ? "(" : "") + operands[0];
        for (std::size_t k = 0; k < signs.size(); ++k)
          {
            AssertThrow(!is_chain ||
                          (is_order(signs[k]) && signs[k][0] == signs[0][0]),
                        ExcMessage("It chains " + signs[0] + " with " +
                                   signs[std::max<std::size_t>(k, 1)] +
                                   ". Write each comparison in full, with && "
                                   "between them, as in 'a < b && b > c'."));
            if (is_chain && k > 0)
              finished += "&&" + operands[k];
            finished += signs[k] + operands[k + 1];
          }
        finished += (is_chain ? ")" : "") + separator;
        AssertThrow(finished.size() < 16000,
                    ExcMessage("Its chains of comparisons nest too deeply. "
                               "Write them with &&."));
        operands = {""};
        signs.clear();
        return finished;
      }

    private:
      static bool
      is_order(const std::string &sign)
      {
        return sign[0] == '<' || sign[0] == '>';
      }

      static bool
      is_truth_value(const std::string &operand)
      {
        return boost::trim_copy(operand) == "0" ||
               boost::trim_copy(operand) == "1";
      }

      std::string              finished;
      std::vector<std::string> operands = {""}, signs;
    };
  } // namespace



  std::string
  in_muparser_syntax(const std::string &formula)
  {
    std::string text = boost::replace_all_copy(formula, "**", "^");
    while (boost::contains(text, " ("))
      boost::replace_all(text, " (", "(");

    // muparser complains of brackets that do not match.
    std::vector<Bracket> open(1);
    const auto           close = [&](const char *end) {
      const std::string inside = open.back().end_chain(end);
      open.pop_back();
      open.back().append("(" + inside);
    };
    for (std::size_t k = 0; k < text.size(); ++k)
      if (const std::string c = text.substr(k, 1); c == "(")
        open.emplace_back();
      else if (c == ")" && open.size() > 1)
        close(")");
      else if (boost::contains("<>=!", c) && text[k + 1] == '=')
        open.back().compare(text.substr(k++, 2));
      else if (boost::contains("<>", c))
        open.back().compare(c);
      else if (boost::contains("&|?:,", c))
        open.back().end_chain(c);
      else
        open.back().append(c);
    while (open.size() > 1)
      close("");
    return open.back().end_chain("");
  }
} // namespace ncfe::apps
