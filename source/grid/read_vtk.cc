#include <boost/algorithm/string.hpp>

#include <cstring>

#include "word_reader.h"

// GridIn reads version 3.0 in ASCII alone. ParaView and meshio write 5.1, and
// binary by default.

namespace ncfe::internal
{
  namespace
  {
    class VtkReader
    {
    public:
      explicit VtkReader(const std::string &content)
        : in(content)
      {
        in.line();
        in.line();
        is_binary = keyword() == "BINARY";
        in.word();
        require_of_file(keyword() == "UNSTRUCTURED_GRID",
                        "It is no unstructured grid. In ParaView, apply Append "
                        "Datasets before you save it.");
        while (!in.peek().empty())
          read_section(keyword());
      }

      MeshFile
      result() const
      {
        require_of_file(
          !points.empty() && !types.empty() &&
            types.size() + 1 == offsets.size(),
          "It lacks POINTS, CELLS or CELL_TYPES. Export it again.");
        MeshFile file;
        for (std::size_t k = 0; k < points.size(); k += 3)
          file.points.emplace_back(points[k], points[k + 1], points[k + 2]);
        for (std::size_t c = 0; c < types.size(); ++c)
          file.elements.push_back(element(c));
        return file;
      }

    private:
      std::string
      keyword()
      {
        return boost::to_upper_copy(std::string(in.word()));
      }

      void
      read_section(const std::string &name)
      {
        if (name == "POINTS")
          points = typed_numbers(3 * in.count());
        else if (name == "CELLS")
          read_cells();
        else if (name == "CELL_TYPES")
          types = numbers(in.count(), "INT");
        else if (name == "CELL_DATA" || name == "POINT_DATA")
          {
            n_tuples     = in.count();
            is_for_cells = name == "CELL_DATA";
          }
        else if (name == "SCALARS")
          read_scalars();
        else if (name == "FIELD")
          read_field();
        else if (name == "VECTORS" || name == "NORMALS" || name == "TENSORS" ||
                 name == "GLOBAL_IDS" || name == "PEDIGREE_IDS")
          {
            in.word();
            typed_numbers(n_tuples * (name == "TENSORS"              ? 9 :
                                      boost::ends_with(name, "_IDS") ? 1 :
                                                                       3));
          }
        else
          {
            require_of_file(name == "METADATA",
                            "It has the unknown section '" +
                              name.substr(0, 20) +
                              "'. Save the mesh without that data.");
            in.line();
            while (!in.peek().empty() && in.line().find_first_not_of(" \r\n") !=
                                           std::string_view::npos)
              ;
          }
      }

      void
      read_cells()
      {
        const std::size_t n_first = in.count(), n_second = in.count();
        if (in.peek() == "OFFSETS")
          {
            in.word();
            offsets = typed_numbers(n_first);
            in.word();
            connectivity = typed_numbers(n_second);
            return;
          }

        // Each cell starts with its size.
        double remaining = 0;
        for (const double number : numbers(n_second, "INT"))
          if (remaining-- > 0)
            connectivity.push_back(number);
          else
            {
              offsets.push_back(double(connectivity.size()));
              remaining = number;
            }
        offsets.push_back(double(connectivity.size()));
      }

      void
      read_scalars()
      {
        const std::string_view name = in.word();
        const std::string      type = keyword();
        const std::size_t      n_components =
          in.peek() == "LOOKUP_TABLE" ? 1 : in.count();
        in.word();
        in.word();
        offer(name, numbers(n_tuples * n_components, type));
      }

      void
      read_field()
      {
        in.word();
        for (std::size_t n_arrays = in.count(); n_arrays > 0; --n_arrays)
          {
            if (in.peek() == "METADATA")
              read_section(keyword());
            const std::string_view name         = in.word();
            const std::size_t      n_components = in.count();
            offer(name, typed_numbers(n_components * in.count()));
          }
      }

      /**
       * These are the names that deal.II, meshio and Gmsh give to ids.
       */
      void
      offer(const std::string_view name, std::vector<double> values)
      {
        if (is_for_cells && (name == "MaterialID" || name == "gmsh:physical" ||
                             name == "CellEntityIds"))
          ids = std::move(values);
      }

      std::vector<double>
      typed_numbers(const std::size_t count)
      {
        return numbers(count, keyword());
      }

      std::vector<double>
      numbers(const std::size_t count, const std::string &type)
      {
        const auto has = [&](const char *part) {
          return boost::contains(type, part);
        };
        const std::size_t size = has("CHAR") || has("8")                   ? 1 :
                                 has("SHORT") || has("16")                 ? 2 :
                                 has("DOUBLE") || has("LONG") || has("64") ? 8 :
                                                                             4;
        if (is_binary)
          in.line();

        std::vector<double> values;
        while (values.size() < count)
          values.push_back(
            is_binary ?
              from_big_endian(in.bytes(size), has("FLOAT") || has("DOUBLE")) :
              in.number<double>());
        return values;
      }

      static double
      from_big_endian(const std::string_view bytes, const bool is_real)
      {
        std::uint64_t bits =
          static_cast<signed char>(bytes[0]) < 0 ? ~std::uint64_t(0) : 0;
        for (const unsigned char byte : bytes)
          bits = bits << 8 | byte;
        const auto low = static_cast<std::uint32_t>(bits);

        float  single = 0;
        double wide   = 0;
        std::memcpy(&single, &low, sizeof(low));
        std::memcpy(&wide, &bits, sizeof(bits));
        return !is_real          ? double(std::int64_t(bits)) :
               bytes.size() == 4 ? single :
                                   wide;
      }

      MeshFile::Element
      element(const std::size_t c) const
      {
        // VTK's types, by the dimension and the number of corners, which come
        // before further nodes.
        static const std::map<std::pair<unsigned int, unsigned int>,
                              std::set<double>>
                   shapes = {{{0, 1}, {1, 2}},
                             {{1, 2}, {3, 21, 68}},
                             {{2, 3}, {5, 22, 69}},
                             {{2, 4}, {8, 9, 23, 28, 70}},
                             {{3, 4}, {10, 24, 71}},
                             {{3, 5}, {14, 27}},
                             {{3, 6}, {13, 26, 32, 73}},
                             {{3, 8}, {11, 12, 25, 29, 72}}};
        const bool is_quadrilateral =
          types[c] == 7 && offsets[c + 1] - offsets[c] == 4;
        const auto shape =
          std::find_if(shapes.begin(), shapes.end(), [&](const auto &entry) {
            return entry.second.count(is_quadrilateral ? 9 : types[c]);
          });
        if (shape == shapes.end())
          require_of_file(
            false,
            "Cell " + std::to_string(c) +
              " is of a VTK type that is no quadrilateral or hexahedron.");

        const auto [dimension, n_corners] = shape->first;
        if (!(offsets[c] >= 0 &&
              offsets[c] + n_corners <=
                std::min(offsets[c + 1], double(connectivity.size()))))
          require_of_file(false,
                          "Cell " + std::to_string(c) +
                            " has too few vertices.");

        const auto as_index = [](const double       number,
                                 const unsigned int otherwise) {
          return number >= 0 && number < 4e9 ?
                   static_cast<unsigned int>(number) :
                   otherwise;
        };
        MeshFile::Element element{dimension,
                                  {},
                                  c < ids.size() ? as_index(ids[c], 0) : 0};
        const bool        is_lexicographic = types[c] == 8 || types[c] == 11;
        for (unsigned int v = 0; v < n_corners; ++v)
          element.corners.push_back(
            as_index(connectivity[std::size_t(offsets[c]) +
                                  (is_lexicographic ? v ^ ((v >> 1) & 1) : v)],
                     dealii::numbers::invalid_unsigned_int));
        return element;
      }

      WordReader  in;
      bool        is_binary = false, is_for_cells = false;
      std::size_t n_tuples = 0;

      std::vector<double> points, offsets, connectivity, types, ids;
    };
  } // namespace



  MeshFile
  read_vtk(const std::string &content)
  {
    return VtkReader(content).result();
  }
} // namespace ncfe::internal
