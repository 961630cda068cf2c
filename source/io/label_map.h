#ifndef ncfe_source_io_label_map_h
#define ncfe_source_io_label_map_h

#include <unordered_map>
#include <vector>

#include "refusal.h"

namespace ncfe::internal
{
  /**
   * From the labels of a file's nodes or elements to their indices.
   */
  class LabelMap
  {
  public:
    static constexpr unsigned int none = -1;

    /**
     * @p things is the plural that messages use.
     */
    explicit LabelMap(const char *things)
      : things(things)
    {}

    void
    add(const std::size_t label, const unsigned int index)
    {
      if (find(label) != none)
        refuse_file(std::string("It gives two ") + things + " the number " +
                    std::to_string(label) + ". Renumber them.");
      // Most files count from one, which an array serves faster.
      if (label < 8 * labels.size() + 64)
        {
          dense.resize(std::max(dense.size(), label + 1), none);
          dense[label] = index;
        }
      else
        sparse[label] = index;
      labels.push_back(label);
    }

    unsigned int
    find(const std::size_t label) const
    {
      if (label < dense.size() && dense[label] != none)
        return dense[label];
      const auto found = sparse.find(label);
      return found == sparse.end() ? none : found->second;
    }

    unsigned int
    at(const std::size_t label) const
    {
      const unsigned int index = find(label);
      if (index == none)
        refuse_file("It uses the number " + std::to_string(label) +
                    ", which is not listed among its " + things + ".");
      return index;
    }

    /// In the order in which they were added.
    std::vector<std::size_t> labels;

  private:
    const char                                   *things;
    std::vector<unsigned int>                     dense;
    std::unordered_map<std::size_t, unsigned int> sparse;
  };
} // namespace ncfe::internal

#endif
