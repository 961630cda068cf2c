#include "formats.h"

namespace ncfe::internal
{
  namespace
  {
    struct MeditElements
    {
      const char  *keyword;
      int          code;
      CellShape    shape;
      unsigned int n_nodes;
      const char  *order = "";
    };

    const MeditElements medit_elements[] = {
      {"Edges", 5, CellShape::line, 2},
      {"Triangles", 6, CellShape::triangle, 3},
      {"Quadrilaterals", 7, CellShape::quadrilateral, 4},
      {"Quadrangles", 7, CellShape::quadrilateral, 4},
      {"Tetrahedra", 8, CellShape::tetrahedron, 4},
      {"Prisms", 9, CellShape::wedge, 6},
      {"Pentahedra", 9, CellShape::wedge, 6},
      {"Hexahedra", 10, CellShape::hexahedron, 8},
      {"Hexaedra", 10, CellShape::hexahedron, 8},
      {"Pyramids", 49, CellShape::pyramid, 5},
      {"EdgesP2", 25, CellShape::line, 3},
      {"TrianglesP2", 24, CellShape::triangle, 6},
      {"QuadrilateralsQ2", 27, CellShape::quadrilateral, 9},
      {"TetrahedraP2", 30, CellShape::tetrahedron, 10},
      {"HexahedraQ2",
       33,
       CellShape::hexahedron,
       27,
       "01 12 23 30 45 56 67 74 04 15 26 37 0123 4567 0154 1265 2376 3047 "
       "01234567"}};

    constexpr int medit_dimension = 3, medit_vertices = 4, medit_end = 54;

    /**
     * Whether a section only advises a mesher, or holds a solution.
     */
    bool
    is_medit_advice(const std::string_view keyword)
    {
      for (Scanner starts("Corners Ridges Required Normal Tangent SolAt "
                          "VertexOn VerticesOn EdgeOn EdgesOn SubDomainFrom "
                          "Geometry Identifier AngleOfCornerBound BoundingBox "
                          "MeshSupportOfVertices IdentityOf Parallel");
           !starts.at_end();)
        if (begins_with(keyword, starts.word()))
          return true;
      return false;
    }

    bool
    is_medit_advice(const int code)
    {
      return (code >= 13 && code <= 20) || code == 50 ||
             (code >= 59 && code <= 68);
    }



    bool
    is_binary_medit(const std::string_view head)
    {
      using namespace std::string_view_literals;
      return head.substr(0, 4) == "\1\0\0\0"sv ||
             head.substr(0, 4) == "\0\0\0\1"sv;
    }



    bool
    is_medit(const std::string_view head)
    {
      return is_binary_medit(head) ||
             Scanner(head, '#').accept("MeshVersionFormatted");
    }



    class MeditReader
    {
    public:
      explicit MeditReader(const std::string_view content)
        : content(content)
        , in(content, '#')
        , is_binary(is_binary_medit(content))
      {
        is_binary ? read_binary() : read_text();
      }

      MeshDraft mesh;

    private:
      void
      read_text()
      {
        in.skip_words(2);
        while (!in.accept("End"))
          {
            require_of_file(!in.at_end(),
                            "It ends too early, before the word End. Export "
                            "it again.");
            read_text_section(in.word());
          }
      }

      void
      read_text_section(const std::string_view keyword)
      {
        if (is_same_word(keyword, "Dimension"))
          return void(dimension = in.number());
        if (is_same_word(keyword, "Vertices"))
          return read_vertices();
        for (MeditElements kind : medit_elements)
          if (is_same_word(keyword, kind.keyword))
            {
              // Gmsh lists further nodes under the keywords of first order.
              const std::size_t n = in.count(), n_words = n_numbers_ahead();
              if (n > 0 && n_words % n == 0 &&
                  facts_of(kind.shape).is_quadratic(n_words / n - 1))
                kind.n_nodes = n_words / n - 1;
              return read_elements(kind, n);
            }
        if (!is_medit_advice(keyword))
          in.refuse("has " + in_quotes(keyword) +
                    ", which is no keyword that is served. Check the count "
                    "above it, or save the mesh without it.");
        if (begins_with(in.peek(), "\""))
          {
            in.word();
            in.line();
          }
        in.skip_words(n_numbers_ahead());
      }

      std::size_t
      n_numbers_ahead() const
      {
        std::size_t n = 0;
        for (Scanner ahead = in;
             !ahead.at_end() && !is_letter(ahead.word()[0]);)
          ++n;
        return n;
      }

      void
      read_binary()
      {
        is_big_endian = in.bytes(4)[0] == 0;
        version       = in.binary<std::int32_t>(is_big_endian);
        require_of_file(version >= 1 && version <= 4,
                        "Its version of Medit's format is not known. Save it "
                        "as text.");
        for (int code = 0;
             (code = in.binary<std::int32_t>(is_big_endian)) != medit_end;)
          {
            const std::size_t next = sized_integer(version >= 3);
            const auto        kind = std::find_if(std::begin(medit_elements),
                                           std::end(medit_elements),
                                           [&](const MeditElements &known) {
                                             return known.code == code;
                                           });
            if (code == medit_dimension)
              dimension = sized_integer(false);
            else if (code == medit_vertices)
              read_vertices();
            else if (kind != std::end(medit_elements))
              read_elements(*kind, in.fitting(integer()));
            else if (is_medit_advice(code))
              in.bytes(next - (content.size() - in.rest().size()));
            else
              refuse_file("It has the keyword number " + std::to_string(code) +
                          ", which is not served. Save the mesh without it.");
          }
      }

      std::int64_t
      sized_integer(const bool is_long)
      {
        return is_long ? in.binary<std::int64_t>(is_big_endian) :
                         in.binary<std::int32_t>(is_big_endian);
      }

      std::int64_t
      integer()
      {
        return is_binary ? sized_integer(version == 4) :
                           in.number<std::int64_t>();
      }

      double
      real()
      {
        return !is_binary   ? in.number<double>() :
               version == 1 ? in.binary<float>(is_big_endian) :
                              in.binary<double>(is_big_endian);
      }

      void
      read_vertices()
      {
        require_of_file((dimension == 2 || dimension == 3) &&
                          mesh.nodes.empty(),
                        "It must state a Dimension of 2 or 3, and then its "
                        "Vertices once.");
        for (std::size_t n = in.fitting(integer()); n > 0; --n)
          {
            mesh.add_node({{real(), real(), dimension == 3 ? real() : 0}});
            integer();
          }
      }

      void
      read_elements(const MeditElements &kind, std::size_t n)
      {
        const unsigned int type =
          mesh.type(kind.keyword, kind.shape, kind.n_nodes, kind.order);
        std::vector<unsigned int> nodes(kind.n_nodes);
        while (n-- > 0)
          {
            for (unsigned int &node : nodes)
              {
                const std::int64_t number = integer();
                require_of_file(number > 0 && number < MeshDraft::no_node,
                                "A cell has a vertex that is not listed.");
                node = number - 1;
              }
            const unsigned int element = mesh.add_element(type, nodes);
            mesh.tag(element, integer());
          }
      }

      const std::string_view content;
      Scanner                in;
      const bool             is_binary;
      bool                   is_big_endian = false;
      int                    version       = 0;
      std::size_t            dimension     = 0;
    };



    MeshDescription
    read_medit(MeshSource &source)
    {
      return MeditReader(source.main_file().content).mesh;
    }
  } // namespace

  const MeshFormat medit_format = {"Medit", is_medit, read_medit};
} // namespace ncfe::internal
