#include "mesh_draft.h"

namespace ncfe::internal
{
  namespace
  {
    std::vector<unsigned int>
    places_in_file(const ShapeFacts      &shape,
                   const std::size_t      n_nodes,
                   const std::string_view order)
    {
      CornerLists listed = corner_lists(order);
      if (!listed.empty() && listed[0].size() > 1)
        listed.insert(listed.begin(),
                      shape.nodes.begin(),
                      shape.nodes.begin() + shape.n_corners);
      const bool is_quadratic = shape.is_quadratic(n_nodes);
      if (is_quadratic ? listed.size() < n_nodes : listed.size() != n_nodes)
        return {};

      // Beyond the second order, only the corners are told apart.
      std::vector<unsigned int> places;
      for (std::size_t k = 0; k < (is_quadratic ? n_nodes : shape.n_corners);
           ++k)
        for (unsigned int place = 0; place < n_nodes; ++place)
          if (corner_set(listed[place]) == corner_set(shape.nodes[k]))
            places.push_back(place);
      for (unsigned int place = 0; place < n_nodes && !is_quadratic; ++place)
        if (listed[place].size() > 1)
          places.push_back(place);
      return places;
    }
  } // namespace



  unsigned int
  MeshDraft::type(const std::string_view name,
                  const CellShape        shape,
                  const std::size_t      n_nodes,
                  const std::string_view order)
  {
    const auto [entry, is_new] =
      known_types.try_emplace({std::string(name), shape, n_nodes},
                              element_types.size());
    if (!is_new)
      return entry->second;

    constexpr std::size_t most_nodes = 10000;
    if (n_nodes < facts_of(shape).n_corners || n_nodes > most_nodes)
      refuse_file("An element of the type " + in_quotes(name) + " has " +
                  std::to_string(n_nodes) + " nodes, which no " +
                  facts_of(shape).name + " has. Export it again.");
    element_types.push_back(
      {std::string(name), shape, static_cast<unsigned int>(n_nodes)});
    orders.push_back(places_in_file(facts_of(shape), n_nodes, order));
    return entry->second;
  }



  unsigned int
  MeshDraft::add_element(const unsigned int               type,
                         const std::vector<unsigned int> &nodes)
  {
    elements.push_back({type, element_nodes.size()});
    for (unsigned int k = 0; k < element_types[type].n_nodes; ++k)
      element_nodes.push_back(
        nodes[orders[type].empty() ? k : orders[type][k]]);
    return elements.size() - 1;
  }



  unsigned int
  MeshDraft::add_side(const unsigned int               element,
                      const std::vector<unsigned int> &corners)
  {
    std::vector<unsigned int> side(corners.size());
    for (std::size_t k = 0; k < side.size(); ++k)
      side[k] = nodes_of(element)[corners[k]];
    return add_element(type("side",
                            side.size() == 2 ? Shape::line :
                            side.size() == 3 ? Shape::triangle :
                                               Shape::quadrilateral,
                            side.size()),
                       side);
  }



  MeshDescription::Group &
  MeshDraft::numbered_group(const unsigned int dimension,
                            const std::int64_t number)
  {
    const auto [entry, is_new] =
      numbered.try_emplace({dimension, number}, groups.size());
    if (is_new)
      groups.emplace_back().number = to_group_number(number);
    return groups[entry->second];
  }



  bool
  MeshDraft::seems_cut() const
  {
    return std::find(element_nodes.begin(),
                     element_nodes.end(),
                     nodes.size() - 1) == element_nodes.end();
  }



  unsigned int
  to_group_number(const std::int64_t number)
  {
    constexpr std::int64_t largest = 4294967294;
    if (number < 0 || number > largest)
      refuse_file("It has the id " + std::to_string(number) +
                  ". Renumber its groups between 0 and " +
                  std::to_string(largest) + ".");
    return number;
  }
} // namespace ncfe::internal
