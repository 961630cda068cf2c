#include "abaqus_model.h"

namespace ncfe::internal
{
  namespace
  {
    struct AbaqusFamily
    {
      unsigned int dimension;

      /// Zero if the name does not tell.
      std::size_t n_nodes;
    };

    /**
     * In most names the number of nodes follows the family's letters.
     */
    AbaqusFamily
    abaqus_family(const AbaqusBlock &block)
    {
      const std::string type = in_capitals(block.required("TYPE"));
      if (is_one_of(type, "STRI65 STRI35"))
        return {2, type[4] == '6' ? 6U : 3U};
      const auto number_after = [&](const char *starts) -> std::size_t {
        for (Scanner in(starts); !in.at_end();)
          if (const auto start = in.word(); begins_with(type, start))
            if (std::uint16_t number = 0;
                std::from_chars(type.data() + start.size(),
                                type.data() + type.size(),
                                number)
                  .ec == std::errc())
              return number;
        return 0;
      };

      if (const std::size_t n = number_after(
            "C3D DC3D DCC3D AC3D EC3D EMC3D FC3D F3D Q3D QC3D SC CSS COH3D"))
        return {3, n};
      if (const std::size_t n = number_after(
            "CPS CPE CPEG CAX CGAX DC2D DCC2D DCAX DCCAX AC2D ACAX EMC2D COH2D "
            "COHAX WARP2D S DS STRI M3D SFM3D R3D"))
        return {2, n};
      if (number_after("T B PIPE R2D RB2D RB3D RAX DC1D DCC1D AC1D SAX DSAX "
                       "MAX MGAX SFMAX FRAME ELBOW"))
        return {1, 0};
      for (Scanner in("MASS ROTARYI HEATCAP SPRING DASHPOT CONN JOINT GAP "
                      "DGAP DCOUP");
           !in.at_end();)
        if (begins_with(type, in.word()))
          return {0, 0};
      block.refuse_as_unserved(type);
    }



    unsigned int
    abaqus_type(const AbaqusBlock &block,
                const unsigned int dimension,
                const std::size_t  n_nodes,
                MeshDraft         &mesh)
    {
      const std::string name = in_capitals(block.value("TYPE"));
      if (dimension == 1)
        return mesh.type(name,
                         CellShape::line,
                         n_nodes,
                         n_nodes == 3 ? "0 01 1" : "");
      for (const CellShape shape : {CellShape::triangle,
                                    CellShape::quadrilateral,
                                    CellShape::tetrahedron,
                                    CellShape::pyramid,
                                    CellShape::wedge,
                                    CellShape::hexahedron})
        if (const ShapeFacts &facts = facts_of(shape);
            facts.dimension == dimension &&
            (n_nodes == facts.n_corners || facts.is_quadratic(n_nodes)))
          return mesh.type(name,
                           shape,
                           n_nodes,
                           n_nodes == 27 ?
                             "01 12 23 30 45 56 67 74 04 15 26 37 01234567 "
                             "0123 4567 0154 1265 2376 3047" :
                             "");
      block.refuse_as_unserved(name);
    }



    void
    list_elements(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model)
    {
      block.allow("TYPE ELSET INPUT");
      const AbaqusFamily family = abaqus_family(block);
      const std::string  set    = block.value("ELSET");
      if (!set.empty())
        scope.elements.set(set);

      if (family.dimension == 0)
        return block.for_each_line([&](const AbaqusLine &line) {
          scope.elements.labels.add(line.number(0), AbaqusModel::no_extent);
        });

      // Beams of first order may list a third node for their orientation.
      const std::string name = block.value("TYPE");
      const bool        is_linear_beam =
        is_one_of(name.substr(0, 3), "B21 B23 B31 B33") && name.size() == 3;

      std::optional<unsigned int> type;
      std::vector<unsigned int>   record;
      block.for_each_line([&](const AbaqusLine &line) {
        for (std::size_t k = 0; k < line.fields.size(); ++k)
          record.push_back(line.number<unsigned int>(k, 0));
        if (record.size() < std::max<std::size_t>(family.n_nodes, 2) + 1)
          return;

        const unsigned int label = record[0];
        record.erase(record.begin());
        if (family.dimension == 1)
          record.resize(
            is_linear_beam ? 2 : std::min<std::size_t>(record.size(), 3));
        if (!type)
          type =
            abaqus_type(block, family.dimension, record.size(), model.mesh);
        if (record.size() != model.mesh.element_types[*type].n_nodes ||
            (family.dimension == 3 && record.size() != family.n_nodes))
          line.refuse("has too few or too many nodes for the type " +
                      in_quotes(name) + ".");
        model.add_element(scope, label, *type, record, set);
        record.clear();
      });
      if (!record.empty())
        block.head.refuse("starts a list of elements that ends too early. "
                          "Export it again.");
    }



    /**
     * Copies an element, with other labels.
     */
    void
    add_shifted_element(const AbaqusModel::Member &original,
                        const double               label_shift,
                        const double               node_shift,
                        const std::string         &set,
                        AbaqusScope               &scope,
                        AbaqusModel               &model)
    {
      MeshDraft &mesh = model.mesh;
      require_of_file(original.index != AbaqusModel::no_extent,
                      "It copies masses, springs or the like. Export its "
                      "elements in full.");
      const unsigned int label = shifted_label(original.label, label_shift);
      scope.elements.labels.add(label, mesh.elements.size());
      if (!set.empty())
        scope.elements.set(set).add(scope, label);

      // The original's nodes are in our order already.
      mesh.elements.push_back(
        {mesh.elements[original.index].type, mesh.element_nodes.size()});
      for (unsigned int k = 0; k < mesh.type_of(original.index).n_nodes; ++k)
        mesh.element_nodes.push_back(
          shifted_label(mesh.nodes_of(original.index)[k], node_shift));
    }



    void
    generate_elements(AbaqusBlock &block,
                      AbaqusScope &scope,
                      AbaqusModel &model)
    {
      block.allow("ELSET");
      const std::string set = block.value("ELSET");
      block.for_each_line([&](const AbaqusLine &line) {
        const AbaqusModel::Member master = {
          line.number(0), scope.elements.labels.at(line.number(0))};
        std::array<std::size_t, 3> counts;
        double                     total = 1;
        for (unsigned int d = 0; d < 3; ++d)
          {
            counts[d] = std::max(1U, line.number<unsigned int>(1 + 3 * d, 1));
            total *= static_cast<double>(counts[d]);
          }
        model.source.charge(total * bytes_per_abaqus_item, "*ELGEN");

        if (!set.empty())
          scope.elements.set(set).add(scope, master.label);
        for (std::size_t k = 1; k < static_cast<std::size_t>(total); ++k)
          {
            double node_shift = 0, label_shift = 0;
            for (std::size_t d = 0, rest = k; d < 3; rest /= counts[d++])
              {
                const auto steps = static_cast<double>(rest % counts[d]);
                node_shift += steps * line.number<int>(2 + 3 * d, 1);
                label_shift += steps * line.number<int>(3 + 3 * d, 1);
              }
            add_shifted_element(
              master, label_shift, node_shift, set, scope, model);
          }
      });
    }



    void
    copy_elements(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model)
    {
      block.allow("OLDSET NEWSET ELEMENTSHIFT SHIFTNODES");
      const auto originals =
        model.members(model.look_up(scope,
                                    &AbaqusScope::elements,
                                    block.required("OLDSET"),
                                    block.head),
                      &AbaqusScope::elements);
      model.source.charge(static_cast<double>(originals.size()) *
                            bytes_per_abaqus_item,
                          "*ELCOPY");
      for (const AbaqusModel::Member &original : originals)
        add_shifted_element(original,
                            static_cast<double>(block.integer("ELEMENTSHIFT")),
                            static_cast<double>(block.integer("SHIFTNODES")),
                            block.value("NEWSET"),
                            scope,
                            model);
    }
  } // namespace



  bool
  read_abaqus_elements(AbaqusBlock &block,
                       AbaqusScope &scope,
                       AbaqusModel &model)
  {
    if (block.keyword == "ELEMENT")
      list_elements(block, scope, model);
    else if (block.keyword == "ELGEN")
      generate_elements(block, scope, model);
    else if (block.keyword == "ELCOPY")
      copy_elements(block, scope, model);
    else
      return false;
    return true;
  }
} // namespace ncfe::internal
