#include "abaqus_model.h"

namespace ncfe::internal
{
  namespace
  {
    using AbaqusGroup = MeshDescription::Group;

    class AbaqusGroups
    {
    public:
      explicit AbaqusGroups(AbaqusModel &model)
        : model(model)
        , mesh(model.mesh)
        , material_numbers(mesh.elements.size())
      {
        for (const auto &type : mesh.element_types)
          dimension = std::max(dimension, facts_of(type.shape).dimension);
      }

      void
      read_section(const AbaqusBlock &block, const AbaqusScope &scope)
      {
        AbaqusGroup material;
        std::string set;
        for (const auto &[name, value] : block.parameters)
          if (begins_with("MATERIAL", name))
            material.name = value;
          else if (begins_with("ELSET", name))
            set = value;
        if (material.name.empty() || set.empty())
          return;

        const unsigned int number = number_at_end(material.name);
        add(model.look_up(scope, &AbaqusScope::elements, set, block.head),
            material,
            number > 0);
        for (const unsigned int element : material.members)
          if (number > 0)
            material_numbers[element] = number;
        mesh.groups.push_back(std::move(material));
      }

      void
      read_surface(AbaqusBlock &block, const AbaqusScope &scope)
      {
        block.allow("NAME TYPE INTERNAL TRIM PROPERTY COMBINE FILLETRADIUS "
                    "NOOFFSET NOTHICK MAXRATIO SCALETHICK REGIONTYPE");
        const std::string name = block.value("NAME");
        AbaqusGroup       surface;
        surface.name   = scope.prefix + name;
        surface.number = number_at_end(name);
        if (block.is("TYPE", "NODE"))
          {
            surface.kind = AbaqusGroup::Kind::nodes;
            block.for_each_line([&](const AbaqusLine &line) {
              if (!line.fields.empty())
                add(model.look_up(
                      scope, &AbaqusScope::nodes, line.fields[0], line),
                    surface,
                    true);
            });
          }
        else if (block.has("TYPE") && !block.is("TYPE", "ELEMENT"))
          // Analytical surfaces belong to rigid bodies that have no mesh.
          return block.is("TYPE", "CUTTING SURFACE") ?
                   block.refuse_as_unserved("this TYPE") :
                   void();
        else
          {
            surface.kind = AbaqusGroup::Kind::surface;
            block.for_each_line([&](const AbaqusLine &line) {
              if (block.has("COMBINE"))
                add_union(block, scope, line, surface);
              else if (!line.fields.empty())
                add_sides(scope, line, surface);
            });
          }
        surfaces[in_capitals(surface.name)] = mesh.groups.size();
        mesh.groups.push_back(std::move(surface));
      }

      /**
       * The surfaces end up inside the domain, where a number that they share
       * with a boundary by chance must not give them its condition.
       */
      void
      read_tie(const AbaqusBlock &block, const AbaqusScope &scope)
      {
        block.for_each_line([&](const AbaqusLine &line) {
          for (const std::string_view name : line.fields)
            {
              AbaqusGroup &tied = surface_called(name, scope, line);
              tied.is_tied      = true;
              tied.number       = 0;
            }
        });
      }

      void
      add_sets(const AbaqusScope &scope)
      {
        for (const auto &[key, set] : scope.nodes.sets)
          {
            AbaqusGroup group{AbaqusGroup::Kind::nodes,
                              0,
                              scope.prefix + set.name,
                              {}};
            add(set.ranges, group, false);
            mesh.groups.push_back(std::move(group));
          }
        for (const auto &[key, set] : scope.elements.sets)
          {
            // Cubit and Gmsh number their groups by such names.
            const unsigned int number =
              begins_with(key, "EB") || begins_with(key, "PHYSICAL") ?
                number_at_end(key) :
                0;
            AbaqusGroup group;
            group.name = scope.prefix + set.name;
            add(set.ranges, group, number > 0);
            for (const unsigned int element : group.members)
              if (material_numbers[element] == 0)
                mesh.tag(element, number);
            mesh.groups.push_back(std::move(group));
          }
      }

      void
      add_material_numbers()
      {
        for (unsigned int k = 0; k < material_numbers.size(); ++k)
          mesh.tag(k, material_numbers[k]);
      }

    private:
      void
      add(const std::vector<AbaqusSet::Range> &ranges,
          AbaqusGroup                         &group,
          const bool                           must_exist)
      {
        for (const auto &[label, index] :
             model.members(ranges,
                           group.kind == AbaqusGroup::Kind::nodes ?
                             &AbaqusScope::nodes :
                             &AbaqusScope::elements,
                           must_exist))
          group.members.push_back(index);
      }

      AbaqusGroup &
      surface_called(const std::string_view name,
                     const AbaqusScope     &scope,
                     const AbaqusLine      &line)
      {
        const auto found =
          surfaces.find(in_capitals(scope.prefix + std::string(name)));
        if (found == surfaces.end())
          line.refuse("uses the surface " + in_quotes(name) +
                      ", which is not defined.");
        return mesh.groups[found->second];
      }

      void
      add_union(const AbaqusBlock &block,
                const AbaqusScope &scope,
                const AbaqusLine  &line,
                AbaqusGroup       &surface)
      {
        for (const std::string_view name : line.fields)
          {
            const AbaqusGroup &part = surface_called(name, scope, line);
            if (!block.is("COMBINE", "UNION") || part.kind != surface.kind)
              block.refuse_as_unserved("this COMBINE");
            model.source.charge(static_cast<double>(part.members.size()) *
                                  sizeof(unsigned int),
                                "COMBINE");
            surface.members.insert(surface.members.end(),
                                   part.members.begin(),
                                   part.members.end());
          }
      }

      void
      add_sides(const AbaqusScope &scope,
                const AbaqusLine  &line,
                AbaqusGroup       &surface)
      {
        static const std::map<CellShape, CornerLists> sides = {
          {CellShape::triangle, corner_lists("01 12 20")},
          {CellShape::quadrilateral, corner_lists("01 12 23 30")},
          {CellShape::tetrahedron, corner_lists("012 031 132 230")},
          {CellShape::pyramid, corner_lists("0123 041 142 243 340")},
          {CellShape::wedge, corner_lists("012 354 0341 1452 2530")},
          {CellShape::hexahedron,
           corner_lists("0123 4567 0154 1265 2376 3047")}};

        const std::string_view side =
          line.fields.size() > 1 ? line.fields[1] : "";
        const unsigned int number   = number_at_end(side);
        const auto         elements = model.members(
          model.look_up(scope, &AbaqusScope::elements, line.fields[0], line),
          &AbaqusScope::elements);
        model.source.charge(static_cast<double>(elements.size()) *
                              bytes_per_abaqus_item,
                            "*SURFACE");
        for (const auto &[label, element] : elements)
          {
            const auto &type     = mesh.type_of(element);
            const auto  known    = sides.find(type.shape);
            const bool  is_shell = mesh.dimension_of(element) == 2 &&
                                  (type.name[0] == 'S' || type.name[0] == 'M' ||
                                   type.name[0] == 'R');

            // The top or bottom of a shell is a face only of a solid.
            if (is_one_of(side, "SPOS SNEG") || known == sides.end() ||
                (side.empty() && is_shell))
              {
                if (mesh.dimension_of(element) < dimension)
                  surface.members.push_back(element);
              }
            else if (side.empty() || is_same_word(side, "EDGE"))
              surface.members.push_back(element);
            else if (number > 0 && number <= known->second.size())
              surface.members.push_back(
                mesh.add_side(element, known->second[number - 1]));
            else
              line.refuse("names the side " + in_quotes(side) +
                          ", which element " + std::to_string(label) +
                          " does not have.");
          }
      }

      AbaqusModel &model;
      MeshDraft   &mesh;
      unsigned int dimension = 0;

      /// By element. Such a number overrides those of its sets.
      std::vector<unsigned int> material_numbers;

      std::map<std::string, std::size_t> surfaces;
    };
  } // namespace



  bool
  read_abaqus_set(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model)
  {
    if (block.keyword != "NSET" && block.keyword != "ELSET")
      return false;
    const bool has_nodes = block.keyword == "NSET";
    block.allow("ELSET GENERATE INSTANCE INTERNAL UNSORTED" +
                std::string(has_nodes ? " NSET" : ""));
    const AbaqusScope::Items items =
      has_nodes ? &AbaqusScope::nodes : &AbaqusScope::elements;
    const AbaqusScope &owner =
      block.has("INSTANCE") ?
        model.instance(block.value("INSTANCE"), block.head) :
        scope;
    AbaqusSet &set = (scope.*items).set(block.required(block.keyword));

    if (has_nodes && block.has("ELSET"))
      for (const AbaqusSet::Range &range : model.look_up(
             owner, &AbaqusScope::elements, block.value("ELSET"), block.head))
        for (const auto &[label, element] :
             model.members({range}, &AbaqusScope::elements))
          {
            model.source.charge(bytes_per_abaqus_item, "*NSET");
            for (unsigned int k = 0; k < model.mesh.type_of(element).n_nodes;
                 ++k)
              set.add(*range.scope, model.mesh.nodes_of(element)[k]);
          }

    block.for_each_line([&](const AbaqusLine &line) {
      if (block.has("GENERATE") && !line.fields.empty())
        {
          const std::size_t first = line.number(0), last = line.number(1);
          if (last < first)
            line.refuse("generates numbers that end before they start.");
          set.ranges.push_back(
            {&owner, first, last, std::max<std::size_t>(line.number(2, 1), 1)});
        }
      else
        for (const std::string_view word : line.fields)
          if (!word.empty())
            for (const auto &range : model.look_up(owner, items, word, line))
              set.ranges.push_back(range);
    });
    return true;
  }



  void
  add_abaqus_groups(
    std::vector<std::pair<AbaqusBlock, const AbaqusScope *>> &blocks,
    AbaqusModel                                              &model)
  {
    AbaqusGroups groups(model);
    for (auto &[block, scope] : blocks)
      if (block.keyword == "SURFACE")
        groups.read_surface(block, *scope);
      else if (block.keyword != "TIE")
        groups.read_section(block, *scope);
    for (const auto &[block, scope] : blocks)
      if (block.keyword == "TIE")
        groups.read_tie(block, *scope);
    for (const AbaqusScope &scope : model.scopes)
      groups.add_sets(scope);
    groups.add_material_numbers();
  }
} // namespace ncfe::internal
