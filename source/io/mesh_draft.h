#ifndef ncfe_source_io_mesh_draft_h
#define ncfe_source_io_mesh_draft_h

#include <map>

#include "scanner.h"
#include "shapes.h"

namespace ncfe::internal
{
  /**
   * A MeshDescription while a reader fills it.
   */
  class MeshDraft : public MeshDescription
  {
  public:
    unsigned int
    add_node(const std::array<double, 3> &point)
    {
      nodes.push_back(point);
      return nodes.size() - 1;
    }

    /**
     * The index of a type, which is added if it is new.
     *
     * @p order lists the nodes of the second-order element as the format does,
     * for corner_lists(). Corners that come first may be left out. If it is
     * empty, the order is ours.
     */
    unsigned int
    type(const std::string_view name,
         const CellShape        shape,
         const std::size_t      n_nodes,
         const std::string_view order = "");

    /**
     * Takes the nodes in the format's order, and returns the element's index.
     */
    unsigned int
    add_element(const unsigned int               type,
                const std::vector<unsigned int> &nodes);

    /**
     * Adds the face of @p element that has these corners, as an element.
     */
    unsigned int
    add_side(const unsigned int               element,
             const std::vector<unsigned int> &corners);

    unsigned int
    dimension_of(const unsigned int element) const
    {
      return facts_of(type_of(element).shape).dimension;
    }

    /**
     * The group with this number among the elements of one dimension.
     */
    Group &
    numbered_group(const unsigned int dimension, const std::int64_t number);

    /**
     * Puts an element into that group, if @p number is positive.
     */
    void
    tag(const unsigned int element, const std::int64_t number)
    {
      if (number > 0)
        numbered_group(dimension_of(element), number)
          .members.push_back(element);
    }

    /**
     * Whether the last node belongs to no element, as when a file that has no
     * end mark is cut between two elements.
     */
    bool
    seems_cut() const;

  private:
    std::map<std::tuple<std::string, CellShape, std::size_t>, unsigned int>
      known_types;

    /// By type, where the file lists each node. Empty if it has our order.
    std::vector<std::vector<unsigned int>> orders;

    std::map<std::pair<unsigned int, std::int64_t>, std::size_t> numbered;
  };

  /**
   * Throws unless it fits deal.II's ids.
   */
  unsigned int
  to_group_number(const std::int64_t number);
} // namespace ncfe::internal

#endif
