#include "formats.h"
#include "vtk_cells.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_vtk(const std::string_view head)
    {
      Scanner in(head);
      return in.accept("#") && in.accept("vtk") && in.accept("DataFile");
    }



    class VtkReader
    {
    public:
      explicit VtkReader(const std::string_view content)
        : in(content)
      {
        in.skip_words(4);
        arrays.has_old_node_order = in.number<double>() < 5;
        in.line();
        in.line();
        is_binary = is_same_word(in.word(), "BINARY");
        in.expect("DATASET");
        require_of_file(is_same_word(in.word(), "UNSTRUCTURED_GRID"),
                        "It is no unstructured grid. In ParaView, apply Append "
                        "Datasets before you save it.");
        while (!in.at_end())
          read_section(in_capitals(in.word()));
        require_of_file(!arrays.points.empty() && !arrays.types.empty(),
                        "It lacks POINTS, CELLS or CELL_TYPES. Export it "
                        "again.");
      }

      VtkArrays arrays;

    private:
      void
      read_section(const std::string &name)
      {
        if (name == "POINTS")
          read_typed(in.count(), 3, &arrays.points);
        else if (name == "CELLS")
          read_cells();
        else if (name == "CELL_TYPES")
          read_array(in.count(), "int", &arrays.types);
        else if (name == "CELL_DATA" || name == "POINT_DATA")
          {
            n_tuples     = in.number();
            is_for_cells = name == "CELL_DATA";
          }
        else if (name == "SCALARS")
          read_scalars();
        else if (name == "FIELD")
          read_field();
        else if (name == "METADATA")
          skip_metadata();
        else
          skip_attribute(name);
      }

      void
      skip_attribute(const std::string &name)
      {
        static const std::map<std::string, std::size_t> widths = {
          {"VECTORS", 3},
          {"NORMALS", 3},
          {"TENSORS", 9},
          {"TENSORS6", 6},
          {"GLOBAL_IDS", 1},
          {"PEDIGREE_IDS", 1},
          {"EDGE_FLAGS", 1}};
        const char *const color = is_binary ? "unsigned_char" : "float";
        if (!widths.count(name) &&
            !is_one_of(name, "LOOKUP_TABLE COLOR_SCALARS TEXTURE_COORDINATES"))
          refuse_file("It has the unknown section " + in_quotes(name) +
                      ". Save the mesh without that data.");
        in.word();
        if (name == "LOOKUP_TABLE")
          read_array(product(in.count(), 4), color, nullptr);
        else if (name == "COLOR_SCALARS")
          read_array(product(n_tuples, in.count()), color, nullptr);
        else
          read_typed(n_tuples,
                     widths.count(name) ? widths.at(name) : in.count(),
                     nullptr);
      }

      void
      skip_metadata()
      {
        in.line();
        while (!in.at_end())
          {
            // A component without a name has an empty line.
            Scanner entry(in.line());
            if (entry.at_end())
              return;
            if (entry.accept("COMPONENT_NAMES"))
              for (std::size_t k = 0; k < last_width; ++k)
                in.line();
          }
      }

      void
      read_cells()
      {
        const std::size_t n_first = in.count(), n_second = in.count();
        arrays.ends.clear();
        arrays.connectivity.clear();
        if (in.accept("OFFSETS"))
          {
            read_typed(n_first, 1, &arrays.ends);
            require_of_file(n_first > 0 && arrays.ends[0] == 0,
                            "Its offsets do not start at 0. Export it again.");
            arrays.ends.erase(arrays.ends.begin());
            in.expect("CONNECTIVITY");
            return read_typed(n_second, 1, &arrays.connectivity);
          }

        // Each cell starts with its size.
        std::vector<double> list;
        read_array(n_second, "int", &list);
        double remaining = 0;
        for (const double number : list)
          if (remaining-- > 0)
            arrays.connectivity.push_back(number);
          else
            {
              remaining = number;
              arrays.ends.push_back(
                static_cast<double>(arrays.connectivity.size()) + number);
            }
      }

      void
      read_scalars()
      {
        const std::string_view name = in.word(), type = in.word();
        last_width = in.line_continues() ? in.count() : 1;
        if (in.accept("LOOKUP_TABLE"))
          in.word();
        read_array(product(n_tuples, last_width), type, target(name));
      }

      void
      read_field()
      {
        in.word();
        for (std::size_t n_arrays = in.count(); n_arrays > 0; --n_arrays)
          {
            if (in.accept("METADATA"))
              skip_metadata();
            if (in.accept("NULL_ARRAY"))
              continue;
            const std::string_view name  = in.word();
            const std::size_t      width = in.number();
            read_typed(in.number(), width, target(name));
          }
      }

      std::vector<double> *
      target(const std::string_view name)
      {
        return is_for_cells ? arrays.cell_data(name) : nullptr;
      }

      /**
       * An entry takes at least one bit.
       */
      std::size_t
      product(const std::size_t n, const std::size_t width) const
      {
        require_of_file(width < (1U << 24), ends_early);
        in.fitting(n / 8, width);
        return n * width;
      }

      void
      read_typed(const std::size_t    n,
                 const std::size_t    width,
                 std::vector<double> *values)
      {
        last_width              = width;
        const std::size_t count = product(n, width);
        read_array(count, in.word(), values);
      }

      /**
       * Skips the entries if there is no place for @p values.
       */
      void
      read_array(const std::size_t      count,
                 const std::string_view type,
                 std::vector<double>   *values)
      {
        if (!values && is_one_of(type, "string utf8_string"))
          return skip_strings(count);
        if (values)
          values->clear();
        if (!is_binary)
          {
            for (std::size_t k = 0; k < count; ++k)
              if (values)
                values->push_back(in.number<double>());
              else
                in.skip_words(is_same_word(type, "variant") ? 2 : 1);
            return;
          }

        in.line();
        if (!values && is_same_word(type, "bit"))
          return void(in.bytes((count + 7) / 8));
        const VtkNumberType    number(type);
        const std::string_view bytes = in.bytes(count * number.size);
        if (values)
          number.decode(bytes, true, *values);
      }

      void
      skip_strings(std::size_t count)
      {
        in.line();
        while (count-- > 0)
          if (is_binary)
            {
              // The two leading bits tell how many bytes the length has.
              const auto  first  = in.binary<std::uint8_t>(true);
              std::size_t length = first & 63;
              for (const char byte : in.bytes((8U >> (first >> 6)) - 1))
                length = length << 8 | static_cast<std::uint8_t>(byte);
              in.bytes(length);
            }
          else
            in.line();
      }

      Scanner     in;
      bool        is_binary = false, is_for_cells = false;
      std::size_t n_tuples = 0, last_width = 0;
    };



    MeshDescription
    read_vtk(MeshSource &source)
    {
      MeshDraft mesh;
      VtkReader(source.main_file().content).arrays.add_to(mesh);
      return static_cast<MeshDescription &&>(mesh);
    }
  } // namespace

  const MeshFormat vtk_format = {"VTK", is_vtk, read_vtk};
} // namespace ncfe::internal
