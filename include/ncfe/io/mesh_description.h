#ifndef ncfe_io_mesh_description_h
#define ncfe_io_mesh_description_h

#include <ncfe/base/config.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace ncfe
{
  /**
   * What a mesh file holds, whatever its format. read_mesh_description() fills
   * it, and create_triangulation() turns it into a Triangulation. A program may
   * change it in between, or fill it itself.
   *
   * The elements of the highest dimension are the cells. Those one dimension
   * lower mark faces, so that groups can list them.
   */
  struct MeshDescription
  {
    enum class Shape
    {
      point,
      line,
      triangle,
      quadrilateral,
      tetrahedron,
      pyramid,
      wedge,
      hexahedron
    };

    /**
     * An element's nodes start with its corners. They go around a polygon, and
     * around the bottom and then the top of a solid, in either direction.
     *
     * In an element of second order the nodes on edges, on faces and in the
     * middle follow in the order of VTK's quadratic cells, whatever the format.
     * In higher orders they follow as in the file.
     */
    struct ElementType
    {
      /// The file's own word for it, such as `CAX8R`.
      std::string  name;
      Shape        shape;
      unsigned int n_nodes;

      /// Whether the file's writer gives every cell of the shape this name, so
      /// that it says nothing of the model.
      bool is_placeholder = false;
    };

    struct Element
    {
      /// An index into #element_types.
      unsigned int type;

      /// Where its nodes start in #element_nodes.
      std::size_t first_node;
    };

    /**
     * Groups may overlap, and several may have the same number or name.
     */
    struct Group
    {
      enum class Kind
      {
        /// The members are cells, or elements that mark faces.
        elements,

        /// The same, but a cell stands for its faces on the boundary.
        surface,

        /// The members are nodes, and stand for the faces that they span.
        nodes
      };

      Kind kind = Kind::elements;

      /// Zero if it has none. That of a set of nodes is only a further name,
      /// which counts where no group of faces has this number.
      unsigned int number = 0;
      std::string  name;

      /// Indices into #elements or #nodes.
      std::vector<unsigned int> members;

      /// Whether the file ties these faces to those that they touch.
      bool is_tied = false;
    };

    /// Stands for a mid-side node that an element leaves out.
    static constexpr unsigned int no_node = -1;

    const ElementType &
    type_of(const std::size_t element) const
    {
      return element_types[elements[element].type];
    }

    const unsigned int *
    nodes_of(const std::size_t element) const
    {
      return element_nodes.data() + elements[element].first_node;
    }

    std::vector<std::array<double, 3>> nodes;
    std::vector<ElementType>           element_types;
    std::vector<Element>               elements;
    std::vector<unsigned int>          element_nodes;
    std::vector<Group>                 groups;

    /// What the reader found doubtful, in sentences for the user.
    std::vector<std::string> warnings;
  };



  /**
   * Reads a file of Gmsh, Abaqus, Nastran, Exodus II, VTK (legacy or XML), UNV,
   * UCD, MFEM, Medit or SU2, with the files that it includes. The content tells
   * the format.
   *
   * Whatever in the file could move a node, add a cell or change a group is
   * applied, or throws with its name. Materials, loads and results are skipped.
   *
   * A file may take a quarter of the memory that the process may use. What is
   * compressed or generated in it may expand to 256 MB plus 200 times its size.
   */
  MeshDescription
  read_mesh_description(const std::string &file_name);
} // namespace ncfe

#endif
