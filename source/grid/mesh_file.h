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

  MeshFile
  read_abaqus(const std::string &text);

  MeshFile
  read_unv(const std::string &text);

#ifdef DEAL_II_GMSH_WITH_API
  MeshFile
  read_gmsh(const std::string &content);
#else
  template <int dim>
  void
  read_gmsh_by_grid_in(const std::string &text, Triangulation<dim> &tria);
#endif
  /** @} */

  /**
   * Orients the cells, drops the unused points, and sets material and boundary
   * ids. Throws unless the cells are convex and do not overlap at a face.
   */
  template <int dim>
  void
  create_triangulation(const MeshFile &file, Triangulation<dim> &tria);

  /**
   * From the labels in a file to the positions in a MeshFile.
   */
  using Positions = std::map<std::size_t, unsigned int>;

  inline unsigned int
  position_of(const Positions &positions, const std::size_t label)
  {
    const auto found = positions.find(label);
    return found == positions.end() ? numbers::invalid_unsigned_int :
                                      found->second;
  }

  inline void
  require_of_file(const bool condition, const std::string &complaint)
  {
    AssertThrow(condition, ExcMessage(complaint));
  }
} // namespace ncfe::internal

#endif
