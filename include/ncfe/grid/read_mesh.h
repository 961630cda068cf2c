#ifndef ncfe_grid_read_mesh_h
#define ncfe_grid_read_mesh_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <ncfe/grid/mesh_groups.h>
#include <ncfe/io/mesh_description.h>

#include <string>

namespace ncfe
{
  /**
   * How a MeshDescription becomes a Triangulation.
   */
  struct MeshOptions
  {
    /**
     * What becomes of faces that coincide without sharing their nodes.
     */
    enum class Touching
    {
      /**
       * They are joined if they are of separate blocks and in no group, or if
       * the file ties them. The others stay apart, with a warning.
       */
      automatic,

      /**
       * All are joined, across a gap of up to 1% of a cell.
       */
      join,

      /**
       * They are the two sides of a crack.
       */
      apart
    };

    Touching touching_cells = Touching::automatic;

    /**
     * Whether a mesh with triangles, tetrahedra or wedges is split, or else
     * refused. Each cell is split into one piece per corner, at the centers of
     * its edges, faces and volume.
     */
    bool split_cells = true;
  };

  /**
   * The body that a mesh in the plane stands for.
   */
  enum class Idealization
  {
    plane_stress,
    plane_strain,
    axisymmetric
  };

  /**
   * What a Triangulation cannot hold of a mesh file.
   */
  struct MeshSummary
  {
    MeshGroups boundaries{"boundary"}, materials{"material"};

    /// Sentences for the user: what was done to the mesh, and what may make a
    /// result on it wrong.
    std::vector<std::string> notes, warnings;

    /// Those that the file's element types state, each with such a type's name.
    /// Abaqus, Nastran and UNV files have them.
    std::map<Idealization, std::string> idealizations = {};
  };

  /**
   * Fills an empty triangulation, serial or distributed.
   *
   * Cells may have either orientation. Those that nodes of second order curve
   * get a manifold with the id $2^{30}$, which refinement and MappingQ follow.
   * A 2D mesh may lie in any plane $z=\mathrm{const}$. Groups become material
   * and boundary ids, also on @ref inner_faces.h "inner faces".
   *
   * Throws on all ranks unless the cells are convex and do not overlap. @p tria
   * is then left empty.
   */
  template <int dim>
  MeshSummary
  create_triangulation(const MeshDescription &description,
                       Triangulation<dim>    &tria,
                       const MeshOptions     &options = {});

  /**
   * read_mesh_description() and create_triangulation(), with the file's name in
   * all messages.
   * @code
   * const auto mesh = ncfe::read_mesh("channel.msh", tria, {});
   * for (const auto id : mesh.boundaries.ids_of("inlet"))
   *   ncfe::interpolate_boundary_values(dof_handler, id, inflow, constraints);
   * @endcode
   */
  template <int dim>
  MeshSummary
  read_mesh(const std::string  &file_name,
            Triangulation<dim> &tria,
            const MeshOptions  &options);

  /**
   * The same for a program that knows its groups by their numbers, which are
   * then always the ids. It refuses groups with numbers that overlap, does not
   * split cells, and prints warnings to `std::cerr`.
   */
  template <int dim>
  void
  read_mesh(const std::string &file_name, Triangulation<dim> &tria);
} // namespace ncfe

#endif
