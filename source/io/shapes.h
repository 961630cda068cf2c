#ifndef ncfe_source_io_shapes_h
#define ncfe_source_io_shapes_h

#include <ncfe/io/mesh_description.h>

#include <string_view>

namespace ncfe::internal
{
  using CellShape = MeshDescription::Shape;

  /**
   * Lists of an element's corners, as for its faces. A node of second order is
   * described by the corners that it lies between.
   */
  using CornerLists = std::vector<std::vector<unsigned int>>;

  /**
   * Reads lists that are written as in `"01 12 20"`.
   */
  CornerLists
  corner_lists(const std::string_view digits);

  /**
   * One bit for each of the corners.
   */
  unsigned int
  corner_set(const std::vector<unsigned int> &corners);

  struct ShapeFacts
  {
    const char  *name;
    unsigned int dimension;
    unsigned int n_corners;

    /// Those of the complete element of second order, corners first.
    CornerLists nodes;

    /// In a cell that is oriented positively, counterclockwise from outside.
    CornerLists faces;

    /// The order of the corners that reverses the orientation.
    std::vector<unsigned int> mirror;

    /**
     * Whether an element of second order has this many nodes.
     */
    bool
    is_quadratic(const std::size_t n_nodes) const;
  };

  const ShapeFacts &
  facts_of(const CellShape shape);
} // namespace ncfe::internal

#endif
