#ifndef ncfe_source_io_abaqus_blocks_h
#define ncfe_source_io_abaqus_blocks_h

#include <map>

#include "mesh_source.h"
#include "scanner.h"

// The syntax of Abaqus's input files.

namespace ncfe::internal
{
  /**
   * A line of data, split at its commas.
   */
  struct AbaqusLine
  {
    /**
     * An empty or missing field gives @p otherwise, or throws without it.
     */
    template <typename Number = std::size_t>
    Number
    number(const std::size_t                               k,
           const std::optional<std::common_type_t<Number>> otherwise = {}) const
    {
      const std::string_view field = k < fields.size() ? fields[k] : "";
      const auto value = field.empty() ? otherwise : to_number<Number>(field);
      if (!value)
        refuse(is_no_number(field));
      return *value;
    }

    /**
     * The three numbers from field @p k on. Missing ones are zero.
     */
    std::array<double, 3>
    point(const std::size_t k) const
    {
      return {{number<double>(k, 0),
               number<double>(k + 1, 0),
               number<double>(k + 2, 0)}};
    }

    [[noreturn]] void
    refuse(const std::string &complaint) const
    {
      refuse_line(*file, text.data(), complaint);
    }

    const MeshSource::File *file = nullptr;
    std::string_view        text;

    /// Without quotes, and without empty ones at the end.
    std::vector<std::string_view> fields;
  };



  /**
   * A keyword line with the data that follow it.
   */
  struct AbaqusBlock
  {
    /**
     * Spells out the parameters that are shortened. Throws if one is not in
     * @p known, which has blanks between its words.
     */
    void
    allow(const std::string_view known);

    bool
    has(const std::string &parameter) const
    {
      return parameters.count(parameter) > 0;
    }

    /**
     * Empty if it is missing.
     */
    std::string
    value(const std::string &parameter) const
    {
      return has(parameter) ? parameters.at(parameter) : "";
    }

    /**
     * Throws if it is missing.
     */
    std::string
    required(const std::string &parameter) const;

    /**
     * Whether the value is @p choice or a start of it.
     */
    bool
    is(const std::string &parameter, const std::string_view choice) const
    {
      return !value(parameter).empty() && begins_with(choice, value(parameter));
    }

    std::int64_t
    integer(const std::string                &parameter,
            const std::optional<std::int64_t> otherwise = {}) const;

    void
    for_each_line(const std::function<void(const AbaqusLine &)> &work) const;

    /**
     * Throws if there are more than @p most.
     */
    std::vector<AbaqusLine>
    lines(const std::size_t most) const;

    /**
     * Throws that the keyword, or @p what of it, is not served.
     */
    [[noreturn]] void
    refuse_as_unserved(const std::string &what = "") const;

    /// In capitals and without blanks, like the names of the parameters.
    std::string                        keyword;
    std::map<std::string, std::string> parameters;
    AbaqusLine                         head;

    /// Included files may hold parts of the data.
    std::vector<std::pair<const MeshSource::File *, std::string_view>> data;
  };

  /**
   * Puts the included files in their places.
   */
  std::vector<AbaqusBlock>
  read_abaqus_blocks(MeshSource &source);

  /**
   * The word of @p known that @p word is, or else the only one that it starts.
   * Empty if there is none.
   */
  std::string_view
  spelled_out(const std::string_view word, const std::string_view known);
} // namespace ncfe::internal

#endif
