#include <ncfe/base/messages.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace ncfe::internal
{
  namespace
  {
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const unsigned char letter : a)
        {
          std::size_t diagonal = row[0]++;
          for (std::size_t j = 0; j < b.size(); ++j)
            {
              const bool differs =
                std::tolower(letter) !=
                std::tolower(static_cast<unsigned char>(b[j]));
              const std::size_t best =
                std::min({diagonal + differs, row[j] + 1, row[j + 1] + 1});
              diagonal   = row[j + 1];
              row[j + 1] = best;
            }
        }
      return row.back();
    }
  } // namespace



  std::string
  nearest_word(const std::string              &word,
               const std::vector<std::string> &candidates)
  {
    const auto nearest =
      std::min_element(candidates.begin(),
                       candidates.end(),
                       [&](const std::string &a, const std::string &b) {
                         return edit_distance(word, a) < edit_distance(word, b);
                       });
    return nearest == candidates.end() ? "" : *nearest;
  }



  std::string
  describe(const double number, const int n_digits)
  {
    if (std::isnan(number))
      return "NaN";
    std::ostringstream text;
    text.precision(n_digits);
    text << number;
    return text.str();
  }
} // namespace ncfe::internal
