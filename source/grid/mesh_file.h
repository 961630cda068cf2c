#ifndef ncfe_grid_mesh_file_h
#define ncfe_grid_mesh_file_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

namespace ncfe::internal
{
  /**
   * What a mesh file holds, whatever its format.
   */
  struct MeshFile
  {
    /**
     * A cell or a face. Corners go around a quadrilateral, and around the
     * bottom and then the top of a hexahedron, in either direction.
     */
    struct Element
    {
      unsigned int              dimension;
      std::vector<unsigned int> corners;
      unsigned int              id;
    };

    std::vector<Point<3>> points;
    std::vector<Element>  elements;
  };

  /**
   * @name The readers
   * They take the file's content, and throw with the cause alone.
   * @{
   */
  MeshFile
  read_ucd(const std::string &text);

  MeshFile
  read_vtk(const std::string &content);

#ifdef DEAL_II_GMSH_WITH_API
  MeshFile
  read_gmsh(const std::string &content);
#endif

  /**
   * For Abaqus and UNV, and for Gmsh without its library.
   */
  template <int dim>
  void
  read_by_grid_in(const std::string &text, Triangulation<dim> &tria);
  /** @} */

  /**
   * Orients the cells, drops the unused points, and sets material and boundary
   * ids. Throws unless the cells are convex and do not overlap at a face.
   */
  template <int dim>
  void
  create_triangulation(const MeshFile &file, Triangulation<dim> &tria);

  inline void
  require_of_file(const bool condition, const std::string &complaint)
  {
    AssertThrow(condition, ExcMessage(complaint));
  }

  inline void
  require_dimension(const unsigned int found, const unsigned int wanted)
  {
    const std::string digit = std::to_string(found);
    require_of_file(found >= 2,
                    "It holds no cells. In Gmsh, give the domain a physical "
                    "group too, since only such groups are saved.");
    require_of_file(found == wanted,
                    "It is a " + digit +
                      "D mesh. Read it in that dimension: in the applications, "
                      "set Dimension = " +
                      digit + ".");
  }
} // namespace ncfe::internal

#endif
