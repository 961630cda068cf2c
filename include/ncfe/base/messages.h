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
   * A number with so many significant digits.
   */
  std::string
  describe(const double number, const int n_digits = 6);

  /**
   * A point as `(x, y)`.
   */
  template <int dim>
  std::string
  describe(const Point<dim> &point)
  {
    std::ostringstream text;

    // Far from the origin, the leading digits of all points are alike.
    text.precision(point.norm() > 1e4 ? 12 : 9);
    for (unsigned int d = 0; d < dim; ++d)
      text << (d ? ", " : "(") << point[d];
    return text.str() + ")";
  }
} // namespace ncfe::internal

namespace ncfe
{
  using internal::describe;
  using internal::nearest_word;
} // namespace ncfe

#endif
