#include <boost/algorithm/string/predicate.hpp>

#include "abaqus_model.h"
#include "formats.h"

namespace ncfe::internal
{
  namespace
  {
    /// These may change the mesh in ways that are not served.
    const std::string unserved_abaqus_keywords =
      "IMPORT IMPERFECTION ADJUST MODELCHANGE SYMMETRICMODELGENERATION "
      "PARAMETERSHAPEVARIATION SUBSTRUCTUREPROPERTY";

    /// All that matter here, and the harmless ones that start like them.
    const std::string abaqus_keywords =
      "NODE SYSTEM NGEN NFILL NCOPY NMAP ELEMENT ELGEN ELCOPY NSET ELSET "
      "SURFACE TIE PART ENDPART INSTANCE ENDINSTANCE ASSEMBLY ENDASSEMBLY "
      "SOLIDSECTION SHELLSECTION MEMBRANESECTION PARAMETER " +
      unserved_abaqus_keywords;



    bool
    is_abaqus(const std::string_view head)
    {
      return begins_with(trimmed(head), "*");
    }



    /**
     * A part's keywords run once for each of its instances.
     */
    class AbaqusReader
    {
    public:
      explicit AbaqusReader(MeshSource &source)
        : model(source)
        , blocks(read_abaqus_blocks(source))
      {
        for (AbaqusBlock &block : blocks)
          if (const auto full = spelled_out(block.keyword, abaqus_keywords);
              !full.empty() && block.keyword.size() > 2)
            block.keyword = full;
        const bool has_instances =
          find(blocks.begin(), "INSTANCE") != blocks.end();

        for (auto block = blocks.begin(); block != blocks.end(); ++block)
          if (block->keyword == "PART")
            {
              const std::string name   = block->value("NAME");
              const Blocks      part   = {block + 1, end_of(block)};
              parts[in_capitals(name)] = part;
              if (!has_instances)
                run(part, model.add_instance(name));
              block = part.second;
            }
          else if (block->keyword == "INSTANCE")
            {
              add_instance(*block, {block + 1, end_of(block)});
              block = end_of(block);
            }
          else if (block->keyword == "ASSEMBLY")
            end_of(block);
          else
            run({block, block + 1}, model.root());

        model.resolve_nodes();
        if (!blocks.empty() && blocks.back().keyword == "ELEMENT" &&
            model.mesh.seems_cut())
          model.mesh.warnings.emplace_back(
            "It ends in a list of elements, and its last node belongs to none "
            "of them. Check that the file is whole.");
        add_abaqus_groups(groups, model);
      }

      AbaqusModel model;

    private:
      using Iterator = std::vector<AbaqusBlock>::iterator;
      using Blocks   = std::pair<Iterator, Iterator>;

      Iterator
      find(const Iterator start, const std::string &keyword)
      {
        return std::find_if(start, blocks.end(), [&](const AbaqusBlock &block) {
          return block.keyword == keyword;
        });
      }

      Iterator
      end_of(const Iterator start)
      {
        const auto end = find(start, "END" + start->keyword);
        if (end == blocks.end())
          refuse_file("It ends too early, before *END " + start->keyword +
                      ". Export it again.");
        return end;
      }

      void
      add_instance(AbaqusBlock &block, const Blocks &own)
      {
        block.allow("NAME PART");
        const auto part = parts.find(in_capitals(block.required("PART")));
        if (part == parts.end())
          block.head.refuse("uses the part " + in_quotes(block.value("PART")) +
                            " before it is defined.");
        for (auto k = part->second.first; k != part->second.second; ++k)
          for (const auto &[file, text] : k->data)
            model.source.charge(static_cast<double>(text.size() + sizeof(*k)),
                                "*INSTANCE");

        auto             &nodes      = model.mesh.nodes;
        const std::size_t first_node = nodes.size();
        AbaqusScope      &scope = model.add_instance(block.required("NAME"));
        run(part->second, scope);
        scope.system.reset();
        run(own, scope);

        const auto [shift, turn] = read_abaqus_motion(block.lines(2));
        for (std::size_t k = first_node; k < nodes.size(); ++k)
          nodes[k] = turn(shift(nodes[k]));
      }

      void
      run(const Blocks &range, AbaqusScope &scope)
      {
        for (auto block = range.first; block != range.second; ++block)
          if (const std::string &keyword = block->keyword;
              keyword == "SURFACE" || keyword == "TIE" ||
              boost::ends_with(keyword, "SECTION"))
            groups.emplace_back(*block, &scope);
          else if (is_one_of(keyword, unserved_abaqus_keywords) ||
                   is_one_of(keyword, "PART INSTANCE"))
            block->refuse_as_unserved();
          else if (!read_abaqus_nodes(*block, scope, model) &&
                   !read_abaqus_elements(*block, scope, model))
            read_abaqus_set(*block, scope, model);
      }

      std::vector<AbaqusBlock>                                 blocks;
      std::map<std::string, Blocks>                            parts;
      std::vector<std::pair<AbaqusBlock, const AbaqusScope *>> groups;
    };



    MeshDescription
    read_abaqus(MeshSource &source)
    {
      MeshDescription mesh         = std::move(AbaqusReader(source).model.mesh);
      const bool      is_by_meshio = boost::icontains(
        std::string_view(source.main_file().content).substr(0, 300),
        "written by meshio");
      for (MeshDescription::ElementType &type : mesh.element_types)
        type.is_placeholder =
          is_by_meshio && is_one_of(type.name, "CAX4P CPE6");
      return mesh;
    }
  } // namespace

  const MeshFormat abaqus_format = {"Abaqus", is_abaqus, read_abaqus};
} // namespace ncfe::internal
