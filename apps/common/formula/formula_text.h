#ifndef ncfe_common_formula_text_h
#define ncfe_common_formula_text_h

#include <string>

namespace ncfe::apps
{
  /**
   * Rewrites what muparser does not take, `x**2` and `sin (x)`, and what it
   * would misread: `0 < x < 1` becomes `0 < x && x < 1`. Throws about other
   * chains of comparisons.
   */
  std::string
  in_muparser_syntax(const std::string &formula);
} // namespace ncfe::apps

#endif
