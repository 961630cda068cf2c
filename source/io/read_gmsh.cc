#include <boost/functional/hash.hpp>

#include <numeric>
#include <set>

#include "formats.h"
#include "label_map.h"

// Gmsh's library is no option. It keeps one physical tag per entity where the
// versions 1 and 2 have one per element, it crashes on damaged files, and it
// runs a file that it does not recognize as a script.

namespace ncfe::internal
{
  namespace
  {
    struct GmshShape
    {
      CellShape   shape;
      const char *order;

      /// Each of Gmsh's type numbers, followed by its number of nodes.
      const char *types;
    };

    const GmshShape gmsh_shapes[] = {
      {CellShape::point, "", "15 1"},
      {CellShape::line,
       "",
       "1 2 8 3 26 4 27 5 28 6 62 7 63 8 64 9 65 10 66 11"},
      {CellShape::triangle,
       "",
       "2 3 9 6 20 9 21 10 22 12 23 15 24 15 25 21 42 28 43 36 44 45 45 55 "
       "46 66 52 18 53 21 54 24 55 27 56 30"},
      {CellShape::quadrilateral,
       "",
       "3 4 10 9 16 8 36 16 37 25 38 36 39 12 40 16 41 20 47 49 48 64 49 81 "
       "50 100 51 121 57 24 58 28 59 32 60 36 61 40"},
      {CellShape::tetrahedron,
       "01 12 20 03 23 13",
       "4 4 11 10 29 20 30 35 31 56 32 22 33 28 71 84 72 120 73 165 74 220 "
       "75 286 79 34 80 40 81 46 82 52 83 58 137 16"},
      {CellShape::pyramid,
       "01 03 04 12 14 23 24 34 0123",
       "7 5 14 14 19 13 118 30 119 55 120 91 125 21 126 29 127 37"},
      {CellShape::wedge,
       "01 02 03 12 14 25 34 35 45 0134 0235 1245",
       "6 6 13 18 18 15 90 40 91 75 106 126 107 196 108 288 109 405 110 550 "
       "111 24 112 33 113 42 114 51 115 60 116 69 117 78"},
      {CellShape::hexahedron,
       "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 "
       "01234567",
       "5 8 12 27 17 20 92 64 93 125 94 216 95 343 96 512 97 729 98 1000 "
       "99 32 100 44 101 56 102 68 103 80 104 92 105 104"}};



    /**
     * Moves past the end of the section whose name was just read.
     */
    bool
    skip_gmsh_section(Scanner &in, const std::string_view name)
    {
      const std::string end = "$End" + std::string(name.substr(1));
      for (std::size_t next = 0;
           (next = in.rest().find('$')) != std::string_view::npos;)
        {
          in.bytes(next);
          if (begins_with(in.rest(), end) && in.accept(end))
            return true;
          in.bytes(1);
        }
      return false;
    }



    bool
    is_gmsh(const std::string_view head)
    {
      for (Scanner in(head); in.peek().size() > 1 && in.peek()[0] == '$';)
        if (in.accept("$MeshFormat") || in.accept("$NOD") || in.accept("$NOE"))
          return to_number<double>(in.peek()).has_value();
        else if (!skip_gmsh_section(in, in.word()))
          break;
      return false;
    }



    class GmshReader
    {
    public:
      explicit GmshReader(const std::string_view content)
        : in(content)
      {
        while (!in.at_end())
          read_section(in.word());
        require_of_file(has_elements, ends_early);
        order_by_entities();
      }

      MeshDraft mesh;

    private:
      /// A dimension and a tag.
      using Entity = std::pair<std::int64_t, std::int64_t>;

      void
      read_section(const std::string_view word)
      {
        const std::string name = in_capitals(word);
        if (name[0] != '$')
          {
            // Only elements without their section could change the mesh.
            if (to_number<double>(name))
              in.refuse("stands outside all sections. Export it again.");
            in.line();
            return;
          }
        if (!is_one_of(name,
                       "$MeshFormat $PhysicalNames $Entities $Nodes $NOD $NOE "
                       "$PartitionedEntities $ParametricNodes $Elements $ELM"))
          return require_of_file(skip_gmsh_section(in, word), ends_early);

        if (is_binary)
          in.line();
        if (name == "$MESHFORMAT")
          read_header();
        else if (name == "$PHYSICALNAMES")
          read_names();
        else if (name == "$ENTITIES" || name == "$PARTITIONEDENTITIES")
          read_entities(name != "$ENTITIES");
        else if (name[1] == 'E')
          version < 4 ? read_element_list() : read_element_blocks();
        else
          version < 4 ? read_node_list(name[1] == 'P') : read_node_blocks();
        in.expect("$End" + std::string(word.substr(1)));
        has_elements |= name == "$ELEMENTS" || name == "$ELM";
      }

      void
      read_header()
      {
        version   = in.number<double>();
        is_binary = in.number() != 0;
        size_of_t = in.number();
        require_of_file(version >= 1 && version < 4.15,
                        "Its version of Gmsh's format is not known. Save it "
                        "as version 4.1 or 2.2.");
        if (is_binary)
          {
            in.line();
            is_big_endian = in.binary<std::int32_t>(false) != 1;
          }
      }

      std::int64_t
      integer()
      {
        return is_binary ? in.binary<std::int32_t>(is_big_endian) :
                           in.number<std::int64_t>();
      }

      std::size_t
      long_integer()
      {
        return !is_binary     ? in.number() :
               size_of_t == 4 ? in.binary<std::uint32_t>(is_big_endian) :
                                in.binary<std::uint64_t>(is_big_endian);
      }

      std::size_t
      label()
      {
        return version > 4.05 ? long_integer() : integer();
      }

      std::size_t
      count()
      {
        return in.fitting(version < 4 ? integer() : long_integer());
      }

      double
      real()
      {
        return is_binary ? in.binary<double>(is_big_endian) :
                           in.number<double>();
      }

      void
      skip_reals(std::int64_t n)
      {
        while (n-- > 0)
          real();
      }

      std::vector<std::int64_t>
      integers(const std::size_t n)
      {
        std::vector<std::int64_t> list;
        while (list.size() < n)
          list.push_back(integer());
        return list;
      }

      /**
       * Before version 4 it is text in binary files too.
       */
      std::size_t
      list_length()
      {
        const std::size_t length = in.count();
        if (is_binary)
          in.line();
        return length;
      }

      void
      read_names()
      {
        for (std::size_t n = in.count(); n > 0; --n)
          {
            // Version 2.0 gives no dimension.
            std::vector<unsigned int> dimensions = {1, 2, 3};
            auto                      number     = in.number<unsigned int>();
            if (to_number<unsigned int>(in.peek()))
              dimensions = {std::exchange(number, in.number<unsigned int>())};
            std::string_view name = in.line();
            if (name.size() > 1 && name.front() == '"' && name.back() == '"')
              name = name.substr(1, name.size() - 2);
            for (const unsigned int dimension : dimensions)
              mesh.numbered_group(dimension, number).name = name;
          }
      }

      void
      read_entities(const bool are_partitions)
      {
        // In version 3 they are text in binary files too.
        const bool has_binary_rest =
          std::exchange(is_binary, is_binary && version >= 4);
        if (are_partitions)
          {
            long_integer();
            for (std::size_t n = count(); n > 0; --n)
              ghost_entities.insert(integers(2)[0]);
          }
        const std::array<std::size_t, 4> counts = {
          {count(), count(), count(), count()}};
        for (int dimension = 0; dimension < 4; ++dimension)
          for (std::size_t n = counts[dimension]; n > 0; --n)
            {
              auto &groups = groups_of[{dimension, integer()}];

              // A cut between partitions bears the tags of what it cuts.
              bool is_cut = false;
              if (are_partitions)
                {
                  is_cut = integers(2)[0] > dimension;
                  integers(count());
                }
              if (version >= 4)
                skip_reals(dimension == 0 && version > 4.05 ? 3 : 6);
              if (dimension > 0 && version < 4)
                integers(count());
              groups = integers(count());
              if (dimension > 0 && version >= 4)
                integers(count());
              if (is_cut)
                groups.clear();
            }
        is_binary = has_binary_rest;
      }

      void
      read_node(const std::size_t node_label)
      {
        node_labels.add(node_label, mesh.add_node({{real(), real(), real()}}));
      }

      void
      read_node_list(const bool is_parametric)
      {
        for (std::size_t n = list_length(); n > 0; --n)
          {
            read_node(label());
            if (is_parametric)
              skip_reals(integers(2)[0] % 3);
            else if (version >= 3 && integer() != 0)
              skip_reals(integer() % 3);
          }
      }

      std::size_t
      n_blocks()
      {
        const std::size_t n = count();
        for (int k = 0; k < (version > 4.05 ? 3 : 1); ++k)
          long_integer();
        return n;
      }

      Entity
      entity()
      {
        const std::int64_t first = integer(), second = integer();
        return version > 4.05 ? Entity(first, second) : Entity(second, first);
      }

      void
      read_node_blocks()
      {
        for (std::size_t n = n_blocks(); n > 0; --n)
          {
            const std::int64_t dimension     = entity().first;
            const bool         is_parametric = integer() != 0;
            const std::size_t  size          = count();

            std::vector<std::size_t> labels;
            while (version > 4.05 && labels.size() < size)
              labels.push_back(label());
            for (std::size_t k = 0; k < size; ++k)
              {
                read_node(labels.empty() ? label() : labels[k]);
                skip_reals(is_parametric ? dimension % 3 : 0);
              }
          }
      }

      unsigned int
      type_of(const std::int64_t number)
      {
        if (const auto known = types.find(number); known != types.end())
          return known->second;
        for (const auto &[shape, order, list] : gmsh_shapes)
          for (Scanner table(list); !table.at_end();)
            {
              const bool        matches = table.number<int>() == number;
              const std::size_t n_nodes = table.number();
              if (matches)
                return types[number] = mesh.type(std::to_string(number),
                                                 shape,
                                                 n_nodes,
                                                 order);
            }
        refuse_file("It has elements of Gmsh's type " + std::to_string(number) +
                    ", which is not known. Save a mesh of order 1 or 2.");
      }

      void
      read_element_nodes(const unsigned int type)
      {
        nodes.resize(mesh.element_types[type].n_nodes);
        for (unsigned int &node : nodes)
          node = node_labels.at(label());
      }

      unsigned int
      add_element(const unsigned int type, const std::int64_t entity_tag)
      {
        entity_tags.push_back(entity_tag);
        return mesh.add_element(type, nodes);
      }

      void
      add_to_entity(const unsigned int type, const std::int64_t entity_tag)
      {
        const unsigned int element = add_element(type, entity_tag);
        for (const std::int64_t group :
             groups_of[{mesh.dimension_of(element), entity_tag}])
          tag(element, group);
      }

      /**
       * A sign only tells the orientation.
       */
      void
      tag(const unsigned int element, const std::int64_t group)
      {
        mesh.tag(element, std::abs(std::max(group, -INT64_MAX)));
      }

      /**
       * An element that is in several groups is listed once for each.
       */
      void
      add_with_own_tags(const unsigned int               type,
                        const std::vector<std::int64_t> &tags)
      {
        const std::int64_t group = tags.empty() ? 0 : tags[0];
        auto               key   = nodes;
        std::sort(key.begin(), key.end());
        key.push_back(type);
        auto [entry, is_new] = listed.try_emplace(std::move(key));
        if (auto &[element, first_group] = entry->second;
            is_new || first_group == group)
          {
            element     = add_element(type, tags.size() > 1 ? tags[1] : 0);
            first_group = group;
          }
        tag(entry->second.first, group);
      }

      void
      read_element_list()
      {
        // Binary files of version 2 state the type once for a run of elements.
        const bool   has_runs = is_binary && version < 3;
        unsigned int type     = 0;
        std::size_t  n_tags = 0, n_in_run = 0;
        for (std::size_t n = list_length(); n > 0; --n, --n_in_run)
          {
            while (has_runs && n_in_run == 0)
              {
                type     = type_of(integer());
                n_in_run = count();
                n_tags   = count();
              }
            label();
            if (!has_runs)
              type = type_of(integer());
            if (version >= 3)
              {
                const std::int64_t entity_tag = integer();
                const std::size_t  n_data     = count();
                read_element_nodes(type);
                integers(std::max(n_data, nodes.size()) - nodes.size());
                add_to_entity(type, entity_tag);
                continue;
              }
            const auto tags = integers(version < 2 ? 3 :
                                       has_runs    ? n_tags :
                                                     count());
            read_element_nodes(type);
            add_with_own_tags(type, tags);
          }
      }

      void
      read_element_blocks()
      {
        for (std::size_t n = n_blocks(); n > 0; --n)
          {
            const Entity       owner = entity();
            const unsigned int type  = type_of(integer());
            const bool         is_ghost =
              ghost_entities.count(owner.second) && !groups_of.count(owner);
            for (std::size_t size = count(); size > 0; --size)
              {
                label();
                read_element_nodes(type);
                if (!is_ghost)
                  add_to_entity(type, owner.second);
              }
          }
      }

      /**
       * This is the order in which Gmsh itself lists elements. The numbers of
       * the DoFs, and so stored vectors, depend on it.
       */
      void
      order_by_entities()
      {
        std::vector<unsigned int> order(mesh.elements.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) {
          return entity_tags[a] < entity_tags[b];
        });
        std::vector<unsigned int> places(order.size());
        const auto                unordered = mesh.elements;
        for (unsigned int k = 0; k < order.size(); ++k)
          {
            mesh.elements[k] = unordered[order[k]];
            places[order[k]] = k;
          }
        for (MeshDescription::Group &group : mesh.groups)
          for (unsigned int &member : group.members)
            member = places[member];
      }

      Scanner     in;
      double      version   = 1;
      std::size_t size_of_t = 8;
      bool is_binary = false, is_big_endian = false, has_elements = false;

      LabelMap                                    node_labels{"nodes"};
      std::map<std::int64_t, unsigned int>        types;
      std::map<Entity, std::vector<std::int64_t>> groups_of;
      std::set<std::int64_t>                      ghost_entities;
      std::vector<std::int64_t>                   entity_tags;
      std::vector<unsigned int>                   nodes;

      /// By sorted nodes and type, an element and the group it first came with.
      std::unordered_map<std::vector<unsigned int>,
                         std::pair<unsigned int, std::int64_t>,
                         boost::hash<std::vector<unsigned int>>>
        listed;
    };



    MeshDescription
    read_gmsh(MeshSource &source)
    {
      return GmshReader(source.main_file().content).mesh;
    }
  } // namespace

  const MeshFormat gmsh_format = {"Gmsh", is_gmsh, read_gmsh};
} // namespace ncfe::internal
