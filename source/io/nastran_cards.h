#ifndef ncfe_source_io_nastran_cards_h
#define ncfe_source_io_nastran_cards_h

#include <optional>
#include <vector>

#include "mesh_source.h"

namespace ncfe::internal
{
  /**
   * An entry of Nastran's bulk data, with its continuation lines.
   */
  struct NastranCard
  {
    /**
     * Fields count from zero, after the name. Those beyond the last are blank.
     */
    std::string_view
    field(const std::size_t k) const
    {
      return k < fields.size() ? fields[k] : std::string_view();
    }

    /**
     * A blank field gives @p otherwise, or throws without it.
     */
    std::size_t
    integer(const std::size_t                k,
            const std::optional<std::size_t> otherwise = {}) const;

    /**
     * A blank field is zero. The letter of an exponent may be left out.
     */
    double
    real(const std::size_t k) const;

    [[noreturn]] void
    refuse(const std::string &complaint) const
    {
      refuse_line(*file, place, complaint);
    }

    /// In capitals, and without the star of the large format.
    std::string              name;
    std::vector<std::string> fields;

    const MeshSource::File *file  = nullptr;
    const char             *place = nullptr;
  };

  struct NastranMarks
  {
    bool has_begin_bulk = false, has_end_data = false;
  };

  /**
   * Passes on the cards of the bulk data, through all included files.
   */
  NastranMarks
  for_each_nastran_card(MeshSource                                     &source,
                        const std::function<void(const NastranCard &)> &work);
} // namespace ncfe::internal

#endif
