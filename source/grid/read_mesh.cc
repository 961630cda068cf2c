#include <ncfe/base/collective.h>
#include <ncfe/base/text_file.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/read_mesh.h>

#include <boost/algorithm/string.hpp>

#include "mesh_file.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    void
    read_by_content(const std::string &bytes, Triangulation<dim> &tria)
    {
      using namespace ncfe::internal;
      const bool is_binary = bytes.find('\0') != std::string::npos &&
                             (boost::starts_with(bytes, "$MeshFormat") ||
                              boost::starts_with(bytes, "# vtk"));
      const std::string content =
        is_binary ? bytes : boost::trim_left_copy(decode_text(bytes));
      const auto starts_with = [&](const char *start) {
        return boost::istarts_with(content, start);
      };

      require_of_file(!content.empty(), "It is empty. Export it again.");
      if (starts_with("# vtk DataFile"))
        return create_triangulation(read_vtk(content), tria);
      if (starts_with("#") || boost::is_digit()(content[0]))
        return create_triangulation(read_ucd(content), tria);

      if (starts_with("*"))
        return create_triangulation(read_abaqus(content), tria);
      if (starts_with("-1"))
        return create_triangulation(read_unv(content), tria);

      require_of_file(starts_with("$MeshFormat") || starts_with("$NOD"),
                      "It is in none of the formats Gmsh, UCD, Abaqus, legacy "
                      "VTK and UNV. Convert it to one of them.");
#ifdef DEAL_II_GMSH_WITH_API
      create_triangulation(read_gmsh(content), tria);
#else
      read_gmsh_by_grid_in(content, tria);
      check_mesh(tria);
#endif
    }
  } // namespace



  template <int dim>
  void
  read_mesh(const std::string &file_name, Triangulation<dim> &tria)
  {
    // p4est would abort on some of the meshes that are refused here.
    Triangulation<dim> serial(tria.get_mesh_smoothing());
    internal::throw_on_all_ranks(internal::communicator_of(tria), [&]() {
      const std::string bytes = internal::read_bytes(file_name, "mesh file");
      try
        {
          read_by_content(bytes, serial);
        }
      catch (const std::exception &exception)
        {
          AssertThrow(false,
                      ExcMessage("Cannot use '" + file_name + "' as a " +
                                 std::to_string(dim) + "D mesh. " +
                                 internal::message_of(exception)));
        }
    });
    tria.copy_triangulation(serial);
  }



  template void
  read_mesh(const std::string &, Triangulation<2> &);
  template void
  read_mesh(const std::string &, Triangulation<3> &);
} // namespace ncfe
