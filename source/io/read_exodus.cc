#include <optional_libraries.h>

#ifdef NCFE_WITH_NETCDF
#  include <netcdf.h>
#  include <netcdf_mem.h>
#endif

#include "formats.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_exodus(const std::string_view head)
    {
      return (head.size() > 3 && head.substr(0, 3) == "CDF" && head[3] < ' ') ||
             head.substr(0, 4) == "\x89HDF";
    }

#ifdef NCFE_WITH_NETCDF
    /**
     * Read from memory, netCDF reports data that a file lacks. From a disk it
     * would return zeros.
     */
    class NetcdfFile
    {
    public:
      explicit NetcdfFile(MeshSource &source)
        : source(source)
      {
        const std::string &content = source.main_file().content;
        check(nc_open_mem("mesh",
                          NC_NOWRITE,
                          content.size(),
                          const_cast<char *>(content.data()),
                          &id));
      }

      NetcdfFile(const NetcdfFile &) = delete;

      ~NetcdfFile()
      {
        nc_close(id);
      }

      /**
       * Zero if the file has no such dimension.
       */
      std::size_t
      length(const std::string &name) const
      {
        int         dimension = 0;
        std::size_t result    = 0;
        if (nc_inq_dimid(id, name.c_str(), &dimension) == NC_NOERR)
          check(nc_inq_dimlen(id, dimension, &result));
        return result;
      }

      /**
       * Empty if the file has no such variable.
       */
      template <typename Value>
      std::vector<Value>
      values(const std::string &name) const
      {
        int variable = 0, rank = 0;
        if (nc_inq_varid(id, name.c_str(), &variable) != NC_NOERR)
          return {};
        check(nc_inq_varndims(id, variable, &rank));
        std::vector<int> dimensions(rank);
        check(nc_inq_vardimid(id, variable, dimensions.data()));
        double size = 1;
        for (const int dimension : dimensions)
          {
            std::size_t extent = 0;
            check(nc_inq_dimlen(id, dimension, &extent));
            size *= static_cast<double>(extent);
          }
        source.charge(size * sizeof(Value), "The variable " + name);

        std::vector<Value> result(static_cast<std::size_t>(size));
        if constexpr (std::is_same_v<Value, char>)
          check(nc_get_var_text(id, variable, result.data()));
        else if constexpr (std::is_same_v<Value, double>)
          check(nc_get_var_double(id, variable, result.data()));
        else
          check(nc_get_var_longlong(id, variable, result.data()));
        return result;
      }

      std::string
      attribute(const std::string &name, const char *key) const
      {
        int         variable = 0;
        std::size_t size     = 0;
        check(nc_inq_varid(id, name.c_str(), &variable));
        check(nc_inq_attlen(id, variable, key, &size));
        std::string text(size, '\0');
        check(nc_get_att_text(id, variable, key, text.data()));
        return std::string(trimmed(text.c_str()));
      }

    private:
      static void
      check(const int status)
      {
        if (status != NC_NOERR)
          refuse_file("It is damaged, ends too early, or is no file of Exodus "
                      "II (netCDF: " +
                      std::string(nc_strerror(status)) + "). Export it again.");
      }

      MeshSource &source;
      int         id = -1;
    };



    struct ExodusShape
    {
      /// How the names of its types start.
      const char *starts;
      CellShape   shape;
      const char *order, *sides;
    };

    const ExodusShape exodus_shapes[] = {
      {"SPH CIR POI", CellShape::point, "", ""},
      {"BAR BEA TRU EDG ROD LIN", CellShape::line, "", ""},
      {"TRI", CellShape::triangle, "", "01 12 20"},
      {"QUA SHE", CellShape::quadrilateral, "", "01 12 23 30"},
      {"TET", CellShape::tetrahedron, "", "013 123 032 021"},
      {"PYR", CellShape::pyramid, "", "014 124 234 043 0321"},
      {"WED",
       CellShape::wedge,
       "01 12 20 03 14 25 34 45 53 0143 1254 2035",
       "0143 1254 0352 021 345"},
      {"HEX",
       CellShape::hexahedron,
       "01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0347 1256 0145 "
       "2367",
       "0154 1265 2376 0473 0321 4567"}};



    class ExodusReader
    {
    public:
      explicit ExodusReader(MeshSource &source)
        : file(source)
        , dimension(file.length("num_dim"))
      {
        require_of_file(dimension == 2 || dimension == 3,
                        "It is a file of netCDF or HDF5, but no Exodus II mesh "
                        "in 2D or 3D. Export the mesh in that format.");
        read_coordinates();
        for_each_group("eb", "num_el_blk", &ExodusReader::read_block);
        n_cells = mesh.elements.size();
        require_of_file(n_cells == file.length("num_elem"), damaged);
        for_each_group("ss", "num_side_sets", &ExodusReader::read_side_set);
        for_each_group("ns", "num_node_sets", &ExodusReader::read_node_set);
        for_each_group("els", "num_elem_sets", &ExodusReader::read_element_set);
      }

      MeshDraft mesh;

    private:
      using Group   = MeshDescription::Group;
      using Numbers = std::vector<long long>;

      static constexpr const char *damaged =
        "Its variables do not match their dimensions. Export it again.";

      void
      read_coordinates()
      {
        const std::size_t   n   = file.length("num_nodes");
        std::vector<double> all = file.values<double>("coord");
        if (all.empty())
          for (const char *name : {"coordx", "coordy", "coordz"})
            for (const double coordinate : file.values<double>(name))
              all.push_back(coordinate);
        require_of_file(all.size() / dimension >= n, damaged);
        for (std::size_t k = 0; k < n; ++k)
          mesh.add_node(
            {{all[k], all[n + k], dimension == 3 ? all[2 * n + k] : 0}});
      }

      /**
       * @p read gets the number that ends the names of the group's variables.
       */
      void
      for_each_group(const std::string &prefix,
                     const std::string &count,
                     void (ExodusReader::*read)(const std::string &, Group &))
      {
        const Numbers ids   = file.values<long long>(prefix + "_prop1");
        const auto    names = file.values<char>(prefix + "_names");
        require_of_file(ids.size() == file.length(count), damaged);
        for (std::size_t k = 0; k < ids.size(); ++k)
          {
            const std::size_t width = names.size() / ids.size();
            Group             group;
            group.number = to_group_number(ids[k]);
            group.name =
              trimmed(std::string(names.data() + k * width, width).c_str());
            (this->*read)(std::to_string(k + 1), group);
            mesh.groups.push_back(std::move(group));
          }
      }

      std::vector<unsigned int>
      indices(const std::string &name, const std::size_t size) const
      {
        std::vector<unsigned int> result;
        for (const long long number : file.values<long long>(name))
          {
            if (number < 1 || static_cast<std::size_t>(number) > size)
              refuse_file("Its variable " + name + " has the number " +
                          std::to_string(number) + ", which is not listed.");
            result.push_back(number - 1);
          }
        return result;
      }

      void
      read_block(const std::string &k, Group &block)
      {
        if (file.length("num_el_in_blk" + k) == 0)
          return;
        const std::string name  = file.attribute("connect" + k, "elem_type");
        const std::size_t width = file.length("num_nod_per_el" + k);

        // Shells may be lines or triangles too.
        const std::string start = !begins_with(name, "SHE") ?
                                    name.substr(0, 3) :
                                  width == 2 || dimension == 2 ? "BAR" :
                                  width == 3 || width == 6     ? "TRI" :
                                                                 "SHE";
        const auto        kind  = std::find_if(std::begin(exodus_shapes),
                                       std::end(exodus_shapes),
                                       [&](const ExodusShape &known) {
                                         return is_one_of(start, known.starts);
                                       });
        if (kind == std::end(exodus_shapes))
          refuse_file("It has elements of the type " + in_quotes(name) +
                      ", which are not served. Export it without them.");
        const unsigned int type =
          mesh.type(name, kind->shape, width, kind->order);

        // A shell's first two sides are its top and bottom.
        sides.resize(mesh.element_types.size());
        sides[type] = corner_lists(kind->sides);
        if (start == "SHE" || (is_same_word(start, "TRI") && dimension == 3))
          sides[type].insert(sides[type].begin(), 2, {});

        const auto nodes = indices("connect" + k, mesh.nodes.size());
        require_of_file(nodes.size() % width == 0, damaged);
        for (auto node = nodes.begin(); node != nodes.end(); node += width)
          block.members.push_back(mesh.add_element(type, {node, node + width}));
      }

      void
      read_side_set(const std::string &k, Group &set)
      {
        const auto elements = indices("elem_ss" + k, n_cells),
                   numbers  = indices("side_ss" + k, 6);
        require_of_file(elements.size() == numbers.size(), damaged);
        for (std::size_t j = 0; j < elements.size(); ++j)
          {
            const CornerLists &known = sides[mesh.elements[elements[j]].type];
            require_of_file(known.empty() || numbers[j] < known.size(),
                            "A side set has a side that its element lacks.");
            if (!known.empty() && !known[numbers[j]].empty())
              set.members.push_back(
                mesh.add_side(elements[j], known[numbers[j]]));
            else if (mesh.dimension_of(elements[j]) < cell_dimension())
              set.members.push_back(elements[j]);
          }
      }

      unsigned int
      cell_dimension() const
      {
        unsigned int highest = 0;
        for (const auto &type : mesh.element_types)
          highest = std::max(highest, facts_of(type.shape).dimension);
        return highest;
      }

      void
      read_node_set(const std::string &k, Group &set)
      {
        set.kind    = Group::Kind::nodes;
        set.members = indices("node_ns" + k, mesh.nodes.size());
      }

      void
      read_element_set(const std::string &k, Group &set)
      {
        // Its number is no material id, so it can serve only in a name.
        if (set.name.empty())
          set.name = "elementlist_" + std::to_string(set.number);
        set.number  = 0;
        set.members = indices("elem_els" + k, n_cells);
      }

      const NetcdfFile  file;
      const std::size_t dimension;
      std::size_t       n_cells = 0;

      /// By element type. An empty one is the element itself.
      std::vector<CornerLists> sides;
    };



    MeshDescription
    read_exodus(MeshSource &source)
    {
      return ExodusReader(source).mesh;
    }
#else
    MeshDescription
    read_exodus(MeshSource &)
    {
      refuse_file("It is in Exodus II (netCDF or netCDF-4), and this build of "
                  "ncfe lacks netCDF. Build ncfe with it, or convert the file, "
                  "as with 'meshio convert mesh.exo mesh.vtu'.");
    }
#endif
  } // namespace

  const MeshFormat exodus_format = {"Exodus II", is_exodus, read_exodus};
} // namespace ncfe::internal
