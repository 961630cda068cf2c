#include <set>

#include "formats.h"
#include "label_map.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_unv(const std::string_view head)
    {
      return Scanner(head).accept("-1");
    }



    /**
     * The shape, and the order of the nodes. They go around the element, except
     * in the complete elements of second order that Gmsh writes.
     */
    std::pair<CellShape, const char *>
    unv_shape(const std::size_t type, const std::size_t n_nodes)
    {
      using Shapes = std::map<std::size_t, std::pair<CellShape, const char *>>;
      static const Shapes lines    = {{2, {CellShape::line, ""}},
                                      {3, {CellShape::line, "0 01 1"}},
                                      {4, {CellShape::line, "0 01 01 1"}}};
      static const Shapes polygons = {
        {3, {CellShape::triangle, ""}},
        {4, {CellShape::quadrilateral, ""}},
        {6, {CellShape::triangle, "0 01 1 12 2 20"}},
        {8, {CellShape::quadrilateral, "0 01 1 12 2 23 3 30"}},
        {9, {CellShape::quadrilateral, ""}},
        {12, {CellShape::quadrilateral, "0 01 01 1 12 12 2 23 23 3 30 30"}}};
      static const Shapes solids = {
        {4, {CellShape::tetrahedron, ""}},
        {5, {CellShape::pyramid, ""}},
        {6, {CellShape::wedge, ""}},
        {8, {CellShape::hexahedron, ""}},
        {10, {CellShape::tetrahedron, "0 01 1 12 2 20 03 13 23 3"}},
        {15, {CellShape::wedge, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"}},
        {20,
         {CellShape::hexahedron,
          "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"}},
        {27,
         {CellShape::hexahedron,
          "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 "
          "01234567"}}};

      const bool is_pyramid        = type == 312 || type == 313;
      const bool is_spring_or_mass = type > 130 && type < 170;
      if (is_spring_or_mass)
        return {CellShape::point, ""};
      if (type > 40 && type < 100 && type % 10 == 3 && n_nodes == 9)
        return {CellShape::triangle, "0 01 01 1 12 12 2 20 20"};
      const Shapes &shapes = type < 40 ? lines : type < 100 ? polygons : solids;
      if ((type >= 120 && !is_pyramid) || shapes.count(n_nodes) == 0)
        refuse_file("It has elements of the type " + std::to_string(type) +
                    " with " + std::to_string(n_nodes) +
                    " nodes, which are not served. Export it without them.");
      return shapes.at(n_nodes);
    }



    class UnvReader
    {
    public:
      explicit UnvReader(const std::string_view content)
        : in(content)
      {
        while (!in.at_end())
          {
            require_of_file(in.accept("-1"),
                            "A dataset does not start with -1.");
            if (in.at_end() || in.accept("-1"))
              refuse_file(ends_early);
            const std::size_t dataset = in.number();
            in.line();
            if (dataset == 2420)
              read_coordinate_systems();
            while (!ends_dataset())
              read_record(dataset);
          }
        for (const std::size_t system : used_systems)
          if (local_systems.count(system))
            refuse_file("Its nodes refer to the coordinate system " +
                        std::to_string(system) +
                        " of dataset 2420, which is not the global one. Export "
                        "them in global Cartesian coordinates.");
      }

      MeshDraft mesh;

    private:
      bool
      is_at_mark() const
      {
        Scanner ahead = in;
        return ahead.accept("-1") && !ahead.line_continues();
      }

      bool
      ends_dataset()
      {
        return is_at_mark() && in.accept("-1");
      }

      void
      read_record(const std::size_t dataset)
      {
        switch (dataset)
          {
            case 15:
            case 781:
            case 2411:
              return read_node();
            case 71:
            case 780:
            case 2412:
              return read_element(dataset);
            case 752:
            case 2417:
            case 2429:
            case 2430:
            case 2432:
              return read_group(2);
            case 2435:
            case 2452:
            case 2467:
            case 2477:
              return read_group(4);
            default:
              in.word();
              in.line();
          }
      }

      void
      read_coordinate_systems()
      {
        in.line();
        in.line();
        while (!is_at_mark())
          {
            const std::size_t label     = in.number();
            bool              is_global = in.number() == 0;
            in.line();
            in.line();
            for (unsigned int k = 0; k < 12; ++k)
              is_global &= in.number<double>() == (k % 4 == 0 ? 1 : 0);
            if (!is_global)
              local_systems.insert(label);
          }
      }

      void
      read_node()
      {
        const std::size_t label = in.number();
        used_systems.insert(in.number());
        in.skip_words(2);
        node_labels.add(label,
                        mesh.add_node({{in.number<double>(),
                                        in.number<double>(),
                                        in.number<double>()}}));
      }

      void
      read_element(const std::size_t dataset)
      {
        const std::size_t label = in.number();
        in.skip_words(dataset == 71);
        const std::size_t type = in.number();
        in.skip_words(dataset == 780 ? 5 : 3);
        const std::size_t n_nodes = in.count();
        const auto [shape, order] = unv_shape(type, n_nodes);

        // A beam's orientation and cross sections.
        if (shape == CellShape::line && dataset != 71)
          in.skip_words(dataset == 780 ? 5 : 3);
        const unsigned int index =
          mesh.type(std::to_string(type), shape, n_nodes, order);
        nodes.resize(n_nodes);
        for (unsigned int &node : nodes)
          node = node_labels.at(in.number());
        element_labels.add(label, mesh.add_element(index, nodes));
      }

      void
      read_group(const std::size_t entry_width)
      {
        using Group                     = MeshDescription::Group;
        constexpr std::size_t node_code = 7, element_code = 8;

        Group of_elements, of_nodes;
        of_nodes.kind          = Group::Kind::nodes;
        of_elements.number     = to_group_number(in.number<std::int64_t>());
        std::size_t n_entities = 0;
        while (in.line_continues())
          n_entities = in.number();
        in.line();
        of_nodes.name = of_elements.name = in.line();
        if (of_nodes.name.size() < 10)
          of_elements.number =
            to_number<unsigned int>(of_nodes.name).value_or(of_elements.number);

        of_nodes.number = of_elements.number;
        for (std::size_t n = in.fitting(n_entities); n > 0; --n)
          {
            const std::size_t code = in.number(), label = in.number();
            in.skip_words(entry_width - 2);
            Group &group = code == node_code ? of_nodes : of_elements;
            const unsigned int member =
              (code == node_code ? node_labels : element_labels).find(label);
            // A part of a mesh may come with the groups of the whole.
            if ((code == node_code || code == element_code) &&
                member != LabelMap::none)
              group.members.push_back(member);
          }
        require_of_file(!mesh.elements.empty(),
                        "Its groups stand before its elements. Export it "
                        "again.");
        for (Group *group : {&of_elements, &of_nodes})
          if (!group->members.empty())
            mesh.groups.push_back(std::move(*group));
      }

      Scanner               in;
      LabelMap              node_labels{"nodes"}, element_labels{"elements"};
      std::set<std::size_t> used_systems, local_systems;
      std::vector<unsigned int> nodes;
    };



    MeshDescription
    read_unv(MeshSource &source)
    {
      return UnvReader(source.main_file().content).mesh;
    }
  } // namespace

  const MeshFormat unv_format = {"UNV", is_unv, read_unv};
} // namespace ncfe::internal
