#include "decompress.h"
#include "formats.h"
#include "vtk_cells.h"
#include "xml_tree.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_vtu(const std::string_view head)
    {
      return begins_with(trimmed(head), "<") &&
             in_capitals(head.substr(0, 1 << 16)).find("<VTKFILE") !=
               std::string::npos;
    }



    /**
     * The bytes of one array, which are raw or in base 64. Writers differ in
     * whether they pad the header before the data.
     */
    class VtuBytes
    {
    public:
      VtuBytes(const std::string_view data, const bool is_raw)
        : in(data)
        , is_raw(is_raw)
      {}

      std::string
      take(const std::size_t count)
      {
        if (is_raw)
          return std::string(in.bytes(count));

        in.fitting(count - std::min(count, decoded.size()));
        decoded.reserve(count + 2);
        while (decoded.size() < count)
          decode_quartet();
        std::string taken = std::move(decoded);
        decoded           = taken.substr(count);
        taken.resize(count);
        return taken;
      }

    private:
      void
      decode_quartet()
      {
        std::uint32_t bits    = 0;
        int           n_bytes = 3;
        for (int n_read = 0; n_read < 4;)
          if (const char c = in.bytes(1)[0]; !is_blank(c))
            {
              const int value = c >= 'A' && c <= 'Z' ? c - 'A' :
                                c >= 'a' && c <= 'z' ? c - 'a' + 26 :
                                is_digit(c)          ? c - '0' + 52 :
                                c == '+'             ? 62 :
                                c == '/'             ? 63 :
                                                       0;
              require_of_file(value > 0 || c == 'A' || c == '=',
                              "Its data in base 64 are damaged or end too "
                              "early. Export it again.");
              bits = bits << 6 | value;
              n_bytes -= c == '=';
              ++n_read;
            }
        for (int k = 0; k < n_bytes; ++k)
          decoded += static_cast<char>(bits >> (16 - 8 * k));
      }

      Scanner     in;
      const bool  is_raw;
      std::string decoded;
    };



    class VtuReader
    {
    public:
      VtuReader(MeshSource &source, const MeshSource::File &file)
        : source(source)
        , file(file)
        , document(file.content, "APPENDEDDATA")
        , root(document.root)
        , is_big_endian(is_same_word(root.attribute("BYTE_ORDER"), "BigEndian"))
      {}

      void
      add_to(MeshDraft &mesh) const
      {
        if (!is_one_of(root.attribute("TYPE"),
                       "UnstructuredGrid PUnstructuredGrid"))
          refuse_file("It is no unstructured grid, but " +
                      in_quotes(root.attribute("TYPE")) +
                      ". In ParaView, apply Append Datasets before you save "
                      "it.");
        for (const XmlElement *grid : root.all("UNSTRUCTUREDGRID"))
          for (const XmlElement *piece : grid->all("PIECE"))
            read_piece(*piece).add_to(mesh);
        for (const XmlElement *grid : root.all("PUNSTRUCTUREDGRID"))
          for (const XmlElement *piece : grid->all("PIECE"))
            VtuReader(source, source.include(file, piece->attribute("SOURCE")))
              .add_to(mesh);
      }

    private:
      static std::size_t
      count(const XmlElement &element, const std::string &key)
      {
        const auto value = to_number<std::size_t>(element.attribute(key));
        if (!value)
          refuse_file("An element " + in_quotes(element.name) +
                      " lacks a number for " + key + ". Export it again.");
        return *value;
      }

      VtkArrays
      read_piece(const XmlElement &piece) const
      {
        VtkArrays arrays;
        arrays.has_old_node_order =
          to_number<double>(root.attribute("VERSION")).value_or(0) < 2.05;
        for (const XmlElement &part : piece.children)
          for (const XmlElement *array : part.all("DATAARRAY"))
            {
              const std::string name = in_capitals(array->attribute("NAME"));
              std::vector<double> *const target =
                part.name == "POINTS"   ? &arrays.points :
                part.name == "CELLDATA" ? arrays.cell_data(name) :
                part.name != "CELLS"    ? nullptr :
                name == "CONNECTIVITY"  ? &arrays.connectivity :
                name == "OFFSETS"       ? &arrays.ends :
                name == "TYPES"         ? &arrays.types :
                                          nullptr;
              if (target)
                *target = read_array(*array);
            }
        require_of_file(arrays.points.size() / 3 ==
                            count(piece, "NUMBEROFPOINTS") &&
                          arrays.types.size() == count(piece, "NUMBEROFCELLS"),
                        "It holds other numbers of points or cells than it "
                        "announces. Export it again.");
        return arrays;
      }

      std::vector<double>
      read_array(const XmlElement &array) const
      {
        std::vector<double>    values;
        const std::string_view format = array.attribute("FORMAT");
        if (!is_one_of(format, "binary appended"))
          {
            for (Scanner in(array.text); !in.at_end();)
              if (const auto value = to_number<double>(in.word()))
                values.push_back(*value);
              else
                refuse_file("The array " + in_quotes(array.attribute("NAME")) +
                            " holds more than numbers. Export it again.");
            return values;
          }

        const VtkNumberType type(array.attribute("TYPE"));
        VtuBytes            bytes = is_same_word(format, "binary") ?
                                      VtuBytes(array.text, false) :
                                      appended(count(array, "OFFSET"));
        type.decode(unpacked(bytes, type), is_big_endian, values);
        return values;
      }

      VtuBytes
      appended(const std::size_t offset) const
      {
        const std::size_t mark = document.rest.find('_');
        require_of_file(mark != std::string_view::npos, ends_early);
        Scanner in(document.rest.substr(mark + 1));
        in.bytes(offset);
        return {in.rest(),
                !root.children.empty() &&
                  is_same_word(root.children.back().attribute("ENCODING"),
                               "raw")};
      }

      std::size_t
      header_entry(VtuBytes &bytes) const
      {
        return is_same_word(root.attribute("HEADER_TYPE"), "UInt64") ?
                 from_bytes<std::uint64_t>(bytes.take(8).data(),
                                           is_big_endian) :
                 from_bytes<std::uint32_t>(bytes.take(4).data(), is_big_endian);
      }

      std::string
      unpacked(VtuBytes &bytes, const VtkNumberType &type) const
      {
        const auto charge = [&](const double size) {
          source.charge(size * sizeof(double) / static_cast<double>(type.size),
                        "Decoding its arrays");
        };
        const std::string_view compressor = root.attribute("COMPRESSOR");
        if (compressor.empty())
          {
            std::string plain = bytes.take(header_entry(bytes));
            charge(static_cast<double>(plain.size()));
            return plain;
          }

        const std::size_t n_blocks = header_entry(bytes),
                          size     = header_entry(bytes),
                          last     = header_entry(bytes);
        std::vector<std::size_t> packed_sizes, sizes;
        while (sizes.size() < n_blocks)
          {
            packed_sizes.push_back(header_entry(bytes));
            sizes.push_back(sizes.size() + 1 == n_blocks && last > 0 ? last :
                                                                       size);
            charge(static_cast<double>(sizes.back()));
          }
        std::string result;
        for (std::size_t k = 0; k < n_blocks; ++k)
          decompress_block(compressor,
                           bytes.take(packed_sizes[k]),
                           sizes[k],
                           result);
        return result;
      }

      MeshSource             &source;
      const MeshSource::File &file;
      const XmlDocument       document;
      const XmlElement       &root;
      const bool              is_big_endian;
    };



    MeshDescription
    read_vtu(MeshSource &source)
    {
      MeshDraft mesh;
      VtuReader(source, source.main_file()).add_to(mesh);
      return static_cast<MeshDescription &&>(mesh);
    }
  } // namespace

  const MeshFormat vtu_format = {"VTU", is_vtu, read_vtu};
} // namespace ncfe::internal
