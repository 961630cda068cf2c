#include "formats.h"
#include "label_map.h"
#include "nastran_cards.h"
#include "placement.h"

namespace ncfe::internal
{
  namespace
  {
    bool
    is_nastran(const std::string_view head)
    {
      for (Scanner in(head, '$'); !in.at_end();)
        {
          const std::string_view word = in.word();
          if (is_one_of(word.substr(0, word.find_first_of(",*'")),
                        "GRID CQUAD4 CTRIA3 CHEXA CTETRA CEND INCLUDE") ||
              (is_same_word(word, "BEGIN") && in.accept("BULK")))
            return true;
          if (!in.at_end())
            in.line();
        }
      return false;
    }



    struct NastranElement
    {
      const char *names;
      CellShape   shape;

      /// The most that the card may list.
      unsigned int n_nodes;
      const char  *order = "";
    };

    // meshio marks the second order by an underscore.
    const NastranElement nastran_elements[] = {
      {"CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4",
       CellShape::quadrilateral,
       4},
      {"CHEXA CHEXA8 CHEXA20 CHEXA_",
       CellShape::hexahedron,
       20,
       "01 12 23 30 04 15 26 37 45 56 67 74"},
      {"CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3", CellShape::triangle, 3},
      {"CTETRA CTETRA4 CTETRA10 CTETRA_", CellShape::tetrahedron, 10},
      {"CBAR CBEAM CROD CTUBE CBEND", CellShape::line, 2},
      {"CBEAM3", CellShape::line, 3},
      {"CTRIA6 CTRIAX CPLSTN6 CPLSTS6 CTRAX6", CellShape::triangle, 6},
      {"CTRIAX6", CellShape::triangle, 6, "0 01 1 12 2 20"},
      {"CQUAD8 CPLSTN8 CPLSTS8 CQUADX8", CellShape::quadrilateral, 8},
      {"CQUAD CQUAD9 CQUADX", CellShape::quadrilateral, 9},
      {"CPENTA CPENTA6 CPENTA15 CPENTA_",
       CellShape::wedge,
       15,
       "01 12 20 03 14 25 34 45 53"},
      {"CPYRAM CPYRA", CellShape::pyramid, 13}};



    /**
     * The names of elements start with C. These others have no extent, or are
     * no elements.
     */
    bool
    cannot_change_nastran_mesh(const std::string &name)
    {
      const auto starts_as = [&](const char *list) {
        for (Scanner in(list); !in.at_end();)
          if (begins_with(name, in.word()))
            return true;
        return false;
      };
      if (name.empty() || !is_letter(name[0]))
        return false;
      return name[0] == 'C' ?
               starts_as("CONM CMASS CELAS CDAMP CBUSH CVISC CGAP CONV CONROD "
                         "CLOAD CSET CAERO CHBDY CBARAO CREEP CEND") :
               !starts_as(
                 "GRID GRDSET EGRID SEBULK SELOC SEMPLN RINGAX AXIC MODULE "
                 "MDBULK INSTNCE RELOC");
    }



    class NastranReader
    {
    public:
      explicit NastranReader(MeshSource &source)
      {
        const NastranMarks marks =
          for_each_nastran_card(source, [this](const NastranCard &card) {
            read_card(card);
          });

        for (unsigned int &node : mesh.element_nodes)
          node = node == 0 ? MeshDraft::no_node : labels.at(node);
        require_of_file(marks.has_end_data ||
                          !(marks.has_begin_bulk || mesh.seems_cut()),
                        "It ends too early, before ENDDATA. Export it again, "
                        "or add that word if it is whole.");
        for (unsigned int node = 0; node < mesh.nodes.size(); ++node)
          place_node(node, 0);
      }

      MeshDraft mesh;

    private:
      void
      read_card(const NastranCard &card)
      {
        if (card.name == "GRID")
          {
            labels.add(card.integer(0),
                       mesh.add_node(
                         {{card.real(2), card.real(3), card.real(4)}}));
            node_systems.push_back(card.integer(1, by_default));
          }
        else if (const NastranElement *kind = kind_of(card.name))
          read_element(card, *kind);
        else if (card.name == "GRDSET")
          default_system = card.integer(1, 0);
        else if (is_one_of(card.name, "CORD2R CORD2C CORD2S"))
          definitions[card.integer(0)] = card;
        else if (is_one_of(card.name, "CORD1R CORD1C CORD1S"))
          // The card may hold a second system.
          for (NastranCard rest = card; !rest.field(0).empty();
               rest.fields.erase(rest.fields.begin(), rest.fields.begin() + 4))
            definitions[rest.integer(0)] = rest;
        else if (!cannot_change_nastran_mesh(card.name))
          card.refuse("has the card " + in_quotes(card.name) +
                      ", which is not served and may change the mesh. Export "
                      "it without such cards, and with fields of 8 or 16 "
                      "columns or commas.");
      }

      const NastranElement *
      kind_of(const std::string &name)
      {
        const auto [entry, is_new] = kinds.try_emplace(name);
        for (const NastranElement &kind : nastran_elements)
          if (is_new && is_one_of(name, kind.names))
            entry->second = &kind;
        return entry->second;
      }

      void
      read_element(const NastranCard &card, const NastranElement &kind)
      {
        // Labels stand for the nodes until all of those are known.
        const unsigned int n_corners = facts_of(kind.shape).n_corners;
        nodes.resize(kind.n_nodes);
        for (std::size_t k = 0; k < nodes.size(); ++k)
          {
            const std::size_t label = card.integer(2 + k, 0);
            if (label >= MeshDraft::no_node)
              card.refuse(is_no_number(card.field(2 + k)));
            nodes[k] = label;
          }
        if (!begins_with(kind.order, "0 "))
          if (std::all_of(nodes.begin() + n_corners, nodes.end(), [](auto n) {
                return n == 0;
              }))
            nodes.resize(n_corners);

        const unsigned int element = mesh.add_element(
          mesh.type(card.name, kind.shape, nodes.size(), kind.order), nodes);
        if (std::count(mesh.nodes_of(element),
                       mesh.nodes_of(element) + n_corners,
                       0))
          card.refuse("lacks a corner of its element, or ends too early.");

        // Nastran would take the element's own number for a blank property.
        mesh.tag(element, std::min<std::size_t>(card.integer(1, 0), INT64_MAX));
      }

      /**
       * Systems may rest on nodes and on other systems, in any order.
       */
      const Coordinates &
      place_node(const unsigned int node, const unsigned int depth)
      {
        const std::size_t id = node_systems[node] == by_default ?
                                 default_system :
                                 node_systems[node];
        if (id != 0)
          mesh.nodes[node] = system(id, depth)(mesh.nodes[node]);
        node_systems[node] = 0;
        return mesh.nodes[node];
      }

      const Placement &
      system(const std::size_t id, const unsigned int depth)
      {
        if (const auto known = systems.find(id); known != systems.end())
          return known->second;
        const auto definition = definitions.find(id);
        if (definition == definitions.end() || depth > 100)
          refuse_file("Its coordinate system " + std::to_string(id) +
                      " rests on itself, or has no card CORD1 or CORD2. Export "
                      "the nodes in the basic system.");

        const NastranCard         &card = definition->second;
        std::array<Coordinates, 3> points;
        for (unsigned int k = 0; k < 3; ++k)
          points[k] =
            card.name[4] == '1' ?
              place_node(labels.at(card.integer(1 + k)), depth + 1) :
              system(card.integer(1, 0), depth + 1)({{card.real(2 + 3 * k),
                                                      card.real(3 + 3 * k),
                                                      card.real(4 + 3 * k)}});
        Placement result =
          Placement::through(points[0], 2, points[1], points[2]);
        if (card.name[5] != 'R')
          result.kind = card.name[5] == 'C' ? Placement::Kind::cylindrical :
                                              Placement::Kind::spherical;
        return systems[id] = result;
      }

      static constexpr std::size_t by_default = -1;

      LabelMap                                      labels{"nodes"};
      std::vector<unsigned int>                     nodes;
      std::map<std::string, const NastranElement *> kinds;

      std::vector<std::size_t>           node_systems;
      std::size_t                        default_system = 0;
      std::map<std::size_t, NastranCard> definitions;
      std::map<std::size_t, Placement>   systems = {{0, {}}};
    };



    MeshDescription
    read_nastran(MeshSource &source)
    {
      return NastranReader(source).mesh;
    }
  } // namespace

  const MeshFormat nastran_format = {"Nastran", is_nastran, read_nastran};
} // namespace ncfe::internal
