// Reads each file whose name is a line of the input, and prints a line of JSON
// for the scripts beside this file. With an argument, it prints what reading
// costs instead: `ncfe` or, for comparison, a format of deal.II's GridIn.

#include <deal.II/base/timer.h>
#include <deal.II/grid/grid_in.h>

#include <ncfe/base/collective.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/read_mesh.h>

#include <fstream>
#include <iomanip>
#include <iostream>

using namespace ncfe;

namespace
{
  template <typename Range, typename Print>
  void
  print_list(const Range &range, const Print &print)
  {
    const char *separator = "";
    std::cout << '[';
    for (const auto &item : range)
      {
        std::cout << std::exchange(separator, ",");
        print(item);
      }
    std::cout << ']';
  }

  void
  print_text(const std::string &text)
  {
    std::cout << std::quoted(text);
  }

  void
  print_number(const double number)
  {
    std::cout << number;
  }



  /**
   * A cell or face as its center, followed by the numbers and names of its
   * groups.
   */
  template <typename Object>
  void
  print_object(const Object      &object,
               const unsigned int id,
               const MeshGroups  &groups)
  {
    const auto center = object->center();
    std::cout << '[';
    print_list(ArrayView<const double>(&center[0], center.dimension),
               print_number);
    for (const auto &[number, group] : groups.by_number)
      if (group.ids.count(id))
        std::cout << ',' << number;
    for (const auto &[name, group] : groups.by_name)
      if (group.ids.count(id))
        std::cout << ',' << std::quoted(name);
    std::cout << ']';
  }



  template <int dim>
  void
  print_mesh(const MeshDescription &description)
  {
    Triangulation<dim> tria;
    const MeshSummary  summary = create_triangulation(description, tria);
    std::vector<typename Triangulation<dim>::face_iterator> faces;
    for (const auto &face : tria.active_face_iterators())
      if (has_boundary_id(face))
        faces.push_back(face);

    std::cout << "\"cells\":";
    print_list(tria.active_cell_iterators(), [&](const auto &cell) {
      print_object(cell, cell->material_id(), summary.materials);
    });
    std::cout << ",\"faces\":";
    print_list(faces, [&](const auto &face) {
      print_object(face, boundary_id_of(face), summary.boundaries);
    });
    std::cout << ",\"notes\":";
    print_list(summary.notes, print_text);
    std::cout << ",\"warnings\":";
    print_list(summary.warnings, print_text);

    std::cout << ",\"elements\":";
    print_list(description.elements, [&](const auto &element) {
      const auto &type = description.element_types[element.type];
      std::cout << '[' << std::quoted(type.name) << ',';
      print_list(ArrayView<const unsigned int>(
                   &description.element_nodes[element.first_node],
                   type.n_nodes),
                 [&](const unsigned int node) {
                   node == MeshDescription::no_node ?
                     void(std::cout << "null") :
                     print_list(description.nodes[node], print_number);
                 });
      std::cout << ']';
    });
  }



  bool
  has_solids(const MeshDescription &description)
  {
    return std::any_of(description.element_types.begin(),
                       description.element_types.end(),
                       [](const auto &type) {
                         return type.shape >=
                                MeshDescription::Shape::tetrahedron;
                       });
  }



  void
  print_cost(const std::string &name, const std::string &reader)
  {
    const auto peak = []() {
      Utilities::System::MemoryStats memory{};
      Utilities::System::get_memory_stats(memory);
      return static_cast<double>(memory.VmHWM) * 1024e-6;
    };
    const double     at_start = peak();
    const Timer      timer;
    Triangulation<2> tria;
    if (reader == "ncfe")
      {
        const MeshDescription description = read_mesh_description(name);
        std::cout << "\"parsing\":[" << timer.wall_time() << ','
                  << peak() - at_start << "],";
        create_triangulation(description, tria);
      }
    else
      {
        std::ifstream file(name);
        GridIn<2>(tria).read(file, GridIn<2>::parse_format(reader));
      }
    std::cout << "\"all\":[" << timer.wall_time() << ',' << peak() - at_start
              << "],\"cells\":" << tria.n_cells();
  }
} // namespace



int
main(int argc, char **argv)
{
  std::cout.precision(17);
  for (std::string name; std::getline(std::cin, name);)
    {
      std::cout << '{';
      try
        {
          if (argc > 1)
            print_cost(name, argv[1]);
          else if (const auto description = read_mesh_description(name);
                   has_solids(description))
            print_mesh<3>(description);
          else
            print_mesh<2>(description);
        }
      catch (const ExceptionBase &exception)
        {
          std::cout << "\"error\":"
                    << std::quoted(ncfe::internal::message_of(exception));
        }
      std::cout << '}' << std::endl;
    }
}
