#include <deal.II/grid/grid_in.h>

#include <sstream>

#include "mesh_file.h"

#ifndef DEAL_II_GMSH_WITH_API

namespace ncfe::internal
{
  template <int dim>
  void
  read_gmsh_by_grid_in(const std::string &text, Triangulation<dim> &tria)
  {
    // GridIn checks its stream in debug mode only, and some of its loops would
    // never end.
    std::istringstream stream(text);
    stream.exceptions(std::ios::failbit);
    try
      {
        GridIn<dim>(tria).read_msh(stream);
      }
    catch (const std::ios::failure &)
      {
        require_of_file(!stream.eof(), "It ends too early. Export it again.");
        stream.clear();
        const auto line =
          1 + std::count(text.begin(), text.begin() + stream.tellg(), '\n');
        require_of_file(false,
                        "Line " + std::to_string(line) +
                          " does not hold the number that belongs there.");
      }
    require_of_file(tria.n_cells() > 0, "It holds no cells.");
  }



  template void
  read_gmsh_by_grid_in(const std::string &, Triangulation<2> &);
  template void
  read_gmsh_by_grid_in(const std::string &, Triangulation<3> &);
} // namespace ncfe::internal

#endif
