#include "formats.h"

namespace ncfe::internal
{
  namespace
  {
    struct MfemGeometry
    {
      CellShape shape;

      /// Those of second order, by edges, faces and interior.
      const char *nodes;
    };

    const MfemGeometry mfem_geometries[] = {
      {CellShape::point, ""},
      {CellShape::line, "01"},
      {CellShape::triangle, "01 12 20"},
      {CellShape::quadrilateral, "01 12 23 30 0123"},
      {CellShape::tetrahedron, "01 02 03 12 13 23"},
      {CellShape::hexahedron,
       "01 12 32 03 45 56 76 47 04 15 26 37 3210 0154 1265 2376 3047 4567 "
       "01234567"},
      {CellShape::wedge, "01 12 20 34 45 53 03 14 25 0143 1254 2035"},
      {CellShape::pyramid, "01 12 32 03 04 14 24 34 3210"}};



    bool
    is_mfem(const std::string_view head)
    {
      return Scanner(head, '#').accept("MFEM");
    }



    class MfemReader
    {
    public:
      explicit MfemReader(const std::string_view content)
        : in(content, '#')
      {
        in.word();
        if (Scanner header = in;
            !in.accept("mesh") || !is_one_of(in.word(), "v1.0 v1.2 v1.3"))
          refuse_file("MFEM's format " + in_quotes(header.line()) +
                      " is not served. Save a conforming mesh as "
                      "'MFEM mesh v1.0'.");

        in.expect("dimension");
        in.number();
        in.expect("elements");
        read_rows(cells);
        if (in.accept("attribute_sets"))
          read_sets(cells);
        in.expect("boundary");
        read_rows(faces);
        if (in.accept("bdr_attribute_sets"))
          read_sets(faces);
        in.expect("vertices");
        n_vertices = in.count();
        if (in.accept("nodes"))
          read_nodes();
        else
          read_vertices();

        if (!in.at_end() && !in.accept("mfem_mesh_end"))
          in.refuse("is followed by " + in_quotes(in.peek()) +
                    ". Save the whole mesh from one process.");
        add_elements();
      }

      MeshDraft mesh;

    private:
      struct Row
      {
        std::int64_t              attribute;
        unsigned int              geometry;
        std::vector<unsigned int> nodes;
      };

      struct Rows
      {
        std::vector<Row> rows;

        /// By attribute, the indices of the groups with names.
        std::multimap<std::int64_t, std::size_t> sets;
      };

      void
      read_rows(Rows &list)
      {
        for (std::size_t n = in.count(); n > 0; --n)
          {
            Row row{in.number<std::int64_t>(), in.number<unsigned int>(), {}};
            if (row.geometry >= std::size(mfem_geometries))
              in.refuse("has an unknown geometry. Export it again.");
            row.nodes.resize(
              facts_of(mfem_geometries[row.geometry].shape).n_corners);
            for (unsigned int &node : row.nodes)
              node = in.number<unsigned int>();
            list.rows.push_back(std::move(row));
          }
      }

      void
      read_sets(Rows &list)
      {
        for (std::size_t n = in.count(); n > 0; --n)
          {
            const auto up_to_quote = [&]() {
              const std::string_view text = in.bytes(in.rest().find('"'));
              in.bytes(1);
              return text;
            };
            up_to_quote();
            mesh.groups.emplace_back().name = up_to_quote();
            for (std::size_t size = in.count(); size > 0; --size)
              list.sets.emplace(in.number<std::int64_t>(),
                                mesh.groups.size() - 1);
          }
      }

      std::size_t
      n_coordinates()
      {
        const std::size_t n = in.number();
        require_of_file(n >= 1 && n <= 3,
                        "Its vertices must have 2 or 3 coordinates.");
        return n;
      }

      void
      read_vertices()
      {
        const std::size_t width = n_coordinates();
        for (std::size_t k = 0; k < n_vertices; ++k)
          {
            mesh.add_node({});
            for (std::size_t d = 0; d < width; ++d)
              mesh.nodes.back()[d] = in.number<double>();
          }
      }

      /**
       * A curved mesh gives a finite element function, whose first DoFs are
       * the vertices.
       */
      void
      read_nodes()
      {
        in.expect("FiniteElementSpace");
        in.expect("FiniteElementCollection:");
        const std::string_view space = in.word();
        if (!begins_with(space, "H1") &&
            !is_one_of(space, "Linear Quadratic Cubic"))
          refuse_file("Its nodes are in the space " + in_quotes(space) +
                      ", as in a periodic mesh. Save it with continuous nodes "
                      "(H1), and give periodic boundaries in the input.");
        in.expect("VDim:");
        const std::size_t width = n_coordinates();
        in.expect("Ordering:");
        const bool is_by_point = in.number() == 1;

        std::vector<double> values;
        while (!in.at_end() && !is_letter(in.peek()[0]))
          values.push_back(in.number<double>());
        const std::size_t n = values.size() / width;
        mesh.nodes.resize(n);
        for (std::size_t k = 0; k < n * width; ++k)
          mesh.nodes[is_by_point ? k / width : k % n]
                    [is_by_point ? k % width : k / n] = values[k];

        const unsigned int order =
          is_same_word(space, "Linear")    ? 1 :
          is_same_word(space, "Quadratic") ? 2 :
          is_same_word(space, "Cubic")     ? 3 :
                                             number_at_end(space);
        require_of_file(values.size() % width == 0 && order > 0 &&
                          n == count_nodes(order),
                        "Its nodes do not match its cells, or it ends too "
                        "early. Export it again.");
        if (order == 2)
          return attach_quadratic_nodes(begins_with(space, "H1Pos"));
        mesh.nodes.resize(n_vertices);
        if (order > 1)
          mesh.warnings.push_back("Of the nodes in the space " +
                                  in_quotes(space) +
                                  " only the vertices are read, so curved "
                                  "cells are taken as straight.");
      }

      using Part = std::vector<unsigned int>;

      static Part
      part_of(const Row &row, Part corners)
      {
        for (unsigned int &corner : corners)
          corner = row.nodes[corner];
        std::sort(corners.begin(), corners.end());
        return corners;
      }

      /**
       * Edges, faces and cells each have their inner nodes.
       */
      std::size_t
      count_nodes(const unsigned int order) const
      {
        const double           m = order - 1.;
        std::map<Part, double> counts;
        for (const Row &row : cells.rows)
          {
            const CellShape   shape       = mfem_geometries[row.geometry].shape;
            const ShapeFacts &facts       = facts_of(shape);
            const double      in_triangle = m * (m - 1) / 2;
            for (const CornerLists *parts : {&facts.nodes, &facts.faces})
              for (const Part &part : *parts)
                if (part.size() > 1 && part.size() <= 4)
                  counts[part_of(row, part)] = part.size() == 2 ? m :
                                               part.size() == 3 ? in_triangle :
                                                                  m * m;
            if (facts.dimension == 3)
              counts[part_of(row, facts.mirror)] =
                shape == CellShape::hexahedron ? m * m * m :
                shape == CellShape::wedge      ? m * in_triangle :
                                                 in_triangle * (m - 2) / 3;
          }
        auto sum = static_cast<double>(n_vertices);
        for (const auto &[part, count] : counts)
          sum += count;
        return static_cast<std::size_t>(std::min(sum, 1e18));
      }

      /**
       * MFEM numbers first edges, then faces and then interiors as the cells
       * meet them.
       */
      void
      attach_quadratic_nodes(const bool are_control_points)
      {
        std::vector<CornerLists> parts;
        for (const MfemGeometry &geometry : mfem_geometries)
          parts.push_back(corner_lists(geometry.nodes));

        std::map<Part, unsigned int> numbers;
        for (const std::size_t size : {2, 4, 8})
          for (Row &row : cells.rows)
            for (const Part &part : parts[row.geometry])
              if (part.size() == size)
                row.nodes.push_back(
                  numbers
                    .emplace(part_of(row, part), n_vertices + numbers.size())
                    .first->second);
        if (are_control_points)
          move_onto_surface(numbers);
      }

      /**
       * The control points of Bernstein polynomials lie beside their edge or
       * face.
       */
      void
      move_onto_surface(const std::map<Part, unsigned int> &numbers)
      {
        const auto control = mesh.nodes;
        for (const auto &[part, number] : numbers)
          require_of_file(std::max(part.back(), number) < control.size(),
                          "A cell has a vertex that is not listed.");
        for (const auto &[part, number] : numbers)
          {
            // Each part of this part counts by its number of corners.
            std::array<double, 3> sum{};
            double                total = 0;
            for (unsigned int set = 1; set < 1U << part.size(); ++set)
              {
                Part corners;
                for (unsigned int k = 0; k < part.size(); ++k)
                  if ((set >> k) & 1)
                    corners.push_back(part[k]);
                const auto entry = numbers.find(corners);
                if (corners.size() > 1 && entry == numbers.end())
                  continue;
                const auto  weight = static_cast<double>(corners.size());
                const auto &node =
                  control[corners.size() > 1 ? entry->second : corners[0]];
                total += weight;
                for (unsigned int d = 0; d < 3; ++d)
                  sum[d] += weight * node[d];
              }
            for (unsigned int d = 0; d < 3; ++d)
              mesh.nodes[number][d] = sum[d] / total;
          }
      }

      void
      add_elements()
      {
        for (const Rows *list : {&cells, &faces})
          for (const auto &[attribute, geometry, nodes] : list->rows)
            {
              const auto &[shape, order] = mfem_geometries[geometry];
              const unsigned int element = mesh.add_element(
                mesh.type(std::to_string(geometry), shape, nodes.size(), order),
                nodes);
              mesh.tag(element, attribute);
              for (auto [set, end] = list->sets.equal_range(attribute);
                   set != end;
                   ++set)
                mesh.groups[set->second].members.push_back(element);
            }
      }

      Scanner     in;
      Rows        cells, faces;
      std::size_t n_vertices = 0;
    };



    MeshDescription
    read_mfem(MeshSource &source)
    {
      return MfemReader(source.main_file().content).mesh;
    }
  } // namespace

  const MeshFormat mfem_format = {"MFEM", is_mfem, read_mfem};
} // namespace ncfe::internal
