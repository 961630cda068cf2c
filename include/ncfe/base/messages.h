#ifndef ncfe_base_messages_h
#define ncfe_base_messages_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>

#include <sstream>
#include <string>
#include <vector>

namespace ncfe::internal
{
  /**
   * The candidate that needs the fewest edits to become @p word, ignoring case.
   */
  std::string
  nearest_word(const std::string              &word,
               const std::vector<std::string> &candidates);

  /**
   * A number with six significant digits.
   */
  std::string
  describe(const double number);

  /**
   * A point as `(x, y)`.
   */
  template <int dim>
  std::string
  describe(const Point<dim> &point)
  {
    std::ostringstream text;
    text.precision(9);
    for (unsigned int d = 0; d < dim; ++d)
      text << (d ? ", " : "(") << point[d];
    return text.str() + ")";
  }
} // namespace ncfe::internal

#endif
