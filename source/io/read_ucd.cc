#include "formats.h"
#include "label_map.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_ucd(const std::string_view head)
    {
      return to_number<std::size_t>(Scanner(head, '#').peek()).has_value();
    }



    MeshDescription
    read_ucd(MeshSource &source)
    {
      static const std::map<std::string, CellShape> shapes = {
        {"PT", CellShape::point},
        {"LINE", CellShape::line},
        {"TRI", CellShape::triangle},
        {"QUAD", CellShape::quadrilateral},
        {"TET", CellShape::tetrahedron},
        {"PYR", CellShape::pyramid},
        {"PRISM", CellShape::wedge},
        {"HEX", CellShape::hexahedron}};

      Scanner           in(source.main_file().content, '#');
      const std::size_t n_nodes = in.count(), n_elements = in.count();
      in.line();

      MeshDraft mesh;
      LabelMap  labels("nodes");
      for (std::size_t k = 0; k < n_nodes; ++k)
        {
          const std::size_t label = in.number();
          labels.add(label,
                     mesh.add_node({{in.number<double>(),
                                     in.number<double>(),
                                     in.number<double>()}}));
        }

      std::vector<unsigned int> nodes;
      for (std::size_t k = 0; k < n_elements; ++k)
        {
          in.number();
          const auto        id    = in.number<std::int64_t>();
          const std::string name  = in_capitals(in.word());
          const auto        shape = shapes.find(name);
          if (shape == shapes.end())
            in.refuse("has the unknown cell type " + in_quotes(name) + ".");
          nodes.resize(facts_of(shape->second).n_corners);
          for (unsigned int &node : nodes)
            node = labels.at(in.number());
          mesh.tag(mesh.add_element(mesh.type(name,
                                              shape->second,
                                              nodes.size(),
                                              name == "PYR" ? "4 0 1 2 3" : ""),
                                    nodes),
                   id);
        }

      // Data may follow, but they start with numbers alone.
      if (!in.at_end())
        {
          in.word();
          if (Scanner rest(in.line()); !rest.at_end() && !rest.word().empty() &&
                                       shapes.count(in_capitals(rest.peek())))
            refuse_file("It lists more cells than its first line announces. "
                        "Correct the second number there.");
        }
      return static_cast<MeshDescription &&>(mesh);
    }
  } // namespace

  const MeshFormat ucd_format = {"UCD", is_ucd, read_ucd};
} // namespace ncfe::internal
