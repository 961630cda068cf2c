#include "formats.h"
#include "vtk_cells.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Reads a keyword with its `=`, which may or may not have blanks around it.
     */
    std::string
    su2_keyword(Scanner &in)
    {
      const std::string_view word = in.peek();
      require_of_file(!word.empty(), ends_early);
      const std::string_view name = word.substr(0, word.find('='));
      in.bytes(name.data() + name.size() - in.rest().data());
      if (const std::string_view next = in.peek(); begins_with(next, "="))
        in.bytes(next.data() + 1 - in.rest().data());
      else
        in.refuse("has " + in_quotes(word) +
                  " where a keyword belongs. Check the counts above it.");
      return in_capitals(name);
    }



    bool
    is_su2(const std::string_view head)
    {
      const std::string_view word = Scanner(head, '%').peek();
      return is_one_of(word.substr(0, word.find('=')), "NDIME NZONE");
    }



    std::vector<unsigned int>
    read_su2_elements(Scanner &in, MeshDraft &mesh)
    {
      std::vector<unsigned int> elements, nodes;
      for (std::size_t n = in.count(); n > 0; --n)
        {
          const auto        number = in.number<unsigned int>();
          const VtkCellType type   = vtk_cell_type(number);
          nodes.resize(type.n_nodes);
          for (unsigned int &node : nodes)
            node = in.number<unsigned int>();
          in.line();
          elements.push_back(mesh.add_element(mesh.type(std::to_string(number),
                                                        type.shape,
                                                        nodes.size(),
                                                        type.order),
                                              nodes));
        }
      return elements;
    }



    void
    read_su2_points(Scanner &in, const std::size_t dimension, MeshDraft &mesh)
    {
      require_of_file(dimension == 2 || dimension == 3,
                      "NDIME must be 2 or 3, and stand before NPOIN.");
      const std::size_t n_points = in.count();
      in.line();
      for (std::size_t k = 0; k < n_points; ++k)
        {
          mesh.add_node({{in.number<double>(),
                          in.number<double>(),
                          dimension == 3 ? in.number<double>() : 0}});
          in.line();
        }
    }



    void
    read_su2_markers(Scanner &in, MeshDraft &mesh)
    {
      const auto expect = [&](const std::string &keyword) {
        if (su2_keyword(in) != keyword)
          in.refuse("lacks " + keyword + ". Export it again.");
      };
      for (std::size_t n = in.count(), position = 1; position <= n; ++position)
        {
          MeshDescription::Group marker;
          expect("MARKER_TAG");
          const std::string_view name = in.line();
          marker.name                 = trimmed(name.substr(0, name.find('%')));
          marker.number               = number_at_end(marker.name);
          if (marker.number == 0)
            marker.number = position;
          expect("MARKER_ELEMS");
          marker.members = read_su2_elements(in, mesh);
          mesh.groups.push_back(std::move(marker));
        }
    }



    MeshDescription
    read_su2(MeshSource &source)
    {
      Scanner     in(source.main_file().content, '%');
      MeshDraft   mesh;
      std::size_t dimension = 0;
      while (!in.at_end())
        if (const std::string keyword = su2_keyword(in); keyword == "NDIME")
          dimension = in.number();
        else if (keyword == "NELEM")
          read_su2_elements(in, mesh);
        else if (keyword == "NPOIN")
          read_su2_points(in, dimension, mesh);
        else if (keyword == "NMARK")
          read_su2_markers(in, mesh);
        else if (keyword == "NZONE" || keyword == "IZONE")
          require_of_file(in.number() == 1,
                          "It has several zones (NZONE). Save each in a file "
                          "of its own.");
        else if (is_one_of(keyword,
                           "AOA_OFFSET AOS_OFFSET NPERIODIC PERIODIC_INDEX") ||
                 begins_with(keyword, "FFD_") ||
                 begins_with(keyword, "BSPLINE_"))
          // They serve SU2's solver and its optimizer.
          for (in.line(); !in.at_end() && (!is_letter(in.peek()[0]) ||
                                           begins_with(keyword, "FFD_SURF"));)
            in.line();
        else
          in.refuse("has the unknown keyword " + in_quotes(keyword) +
                    ". Save the mesh without it.");
      return static_cast<MeshDescription &&>(mesh);
    }
  } // namespace

  const MeshFormat su2_format = {"SU2", is_su2, read_su2};
} // namespace ncfe::internal
