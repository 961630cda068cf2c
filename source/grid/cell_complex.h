#ifndef ncfe_source_grid_cell_complex_h
#define ncfe_source_grid_cell_complex_h

#include <deal.II/base/point.h>

#include "../io/shapes.h"

namespace ncfe::internal
{
  /**
   * The cells of a MeshDescription, oriented alike, and their faces.
   */
  class CellComplex
  {
  public:
    static constexpr unsigned int none = -1;

    /// Those of a face or an edge. The rest is #none.
    using Corners = std::array<unsigned int, 4>;

    struct Cell
    {
      CellShape                   shape;
      std::array<unsigned int, 8> corners;
    };

    struct Side
    {
      unsigned int cell = none, face_no = 0;
    };

    struct Face
    {
      bool
      at_boundary() const
      {
        return sides[1].cell == none;
      }

      /// In ascending order.
      Corners             key;
      std::array<Side, 2> sides;
    };

    /**
     * Throws unless the cells are convex and do not overlap at a face.
     */
    CellComplex(const MeshDescription &description, const unsigned int dim);

    /**
     * Replaces each node by that of @p targets.
     */
    void
    merge_nodes(const std::vector<unsigned int> &targets);

    /**
     * The face that an element of the description marks, or #none.
     */
    unsigned int
    face_marked_by(const std::size_t element) const;

    /**
     * Whether an element has the dimension of a face, but is none.
     */
    bool
    is_stray(const std::size_t element) const
    {
      return facts_of(description.type_of(element).shape).dimension + 1 ==
               dim &&
             face_marked_by(element) == none;
    }

    unsigned int
    face_of(const Side &side) const
    {
      return find(key_of(corners_of(side)));
    }

    /**
     * Counterclockwise from outside.
     */
    Corners
    corners_of(const Side &side) const;

    static Corners
    key_of(Corners corners)
    {
      std::sort(corners.begin(), corners.end());
      return corners;
    }

    static unsigned int
    size_of(const Corners &corners)
    {
      return 4 - std::count(corners.begin(), corners.end(), none);
    }

    Point<3>
    center_of(const Corners &corners) const;

    /**
     * With as many coordinates as the mesh has.
     */
    std::string
    describe(const Point<3> &point) const;

    const MeshDescription &description;
    const unsigned int     dim;

    /// In 2D, z is zero.
    std::vector<Point<3>> points;

    /// By node of the description, the one that stands for it.
    std::vector<unsigned int> vertex_of;

    std::vector<Cell> cells;

    /// By element of the description, or #none.
    std::vector<unsigned int> cell_of;

    /// Sorted by their keys. Those whose least corner is `v` start at
    /// `first_face[v]`.
    std::vector<Face>        faces;
    std::vector<std::size_t> first_face;

  private:
    void
    read_points();

    void
    orient(Cell &cell) const;

    void
    find_faces();

    unsigned int
    find(const Corners &key) const;
  };

  /**
   * The corners that share an edge with @p corner.
   */
  const std::vector<unsigned int> &
  neighbors_of_corner(const CellShape shape, const unsigned int corner);

  /**
   * From the order that goes around to deal.II's, and back.
   */
  inline unsigned int
  lexicographic(const unsigned int corner)
  {
    return corner ^ ((corner >> 1) & 1);
  }
} // namespace ncfe::internal

#endif
