#ifndef ncfe_grid_read_mesh_h
#define ncfe_grid_read_mesh_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <string>

namespace ncfe
{
  /**
   * Fills an empty triangulation, serial or distributed, from a Gmsh, UCD,
   * Abaqus, legacy VTK or UNV file. The content tells the format, since UCD and
   * Abaqus share the ending `.inp`.
   *
   * Gmsh and VTK files may be binary, and of any version. Cells may have either
   * orientation and further nodes, which are ignored. A 2D mesh may lie in any
   * plane $z=\mathrm{const}$. Physical groups become material and boundary ids.
   *
   * Throws on all ranks, with the file's name, if the file cannot be read or if
   * check_mesh() refuses a cell. @p tria is then left empty.
   */
  template <int dim>
  void
  read_mesh(const std::string &file_name, Triangulation<dim> &tria);
} // namespace ncfe

#endif
