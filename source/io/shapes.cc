#include "scanner.h"
#include "shapes.h"

namespace ncfe::internal
{
  CornerLists
  corner_lists(const std::string_view digits)
  {
    CornerLists lists;
    for (Scanner in(digits); !in.at_end();)
      {
        lists.emplace_back();
        for (const char digit : in.word())
          lists.back().push_back(digit - '0');
      }
    return lists;
  }



  unsigned int
  corner_set(const std::vector<unsigned int> &corners)
  {
    unsigned int set = 0;
    for (const unsigned int corner : corners)
      set |= 1U << corner;
    return set;
  }



  bool
  ShapeFacts::is_quadratic(const std::size_t n_nodes) const
  {
    const std::size_t on_edges =
      std::count_if(nodes.begin(), nodes.end(), [](const auto &corners) {
        return corners.size() <= 2;
      });
    return n_nodes > n_corners &&
           (n_nodes == on_edges || n_nodes == nodes.size());
  }



  const ShapeFacts &
  facts_of(const CellShape shape)
  {
    const auto make = [](const char        *name,
                         const unsigned int dimension,
                         const char        *nodes,
                         const char        *faces,
                         const char        *mirror) {
      const auto order = corner_lists(mirror)[0];
      return ShapeFacts{name,
                        dimension,
                        static_cast<unsigned int>(order.size()),
                        corner_lists(nodes),
                        corner_lists(faces),
                        order};
    };
    static const std::array<ShapeFacts, 8> all = {
      {make("point", 0, "0", "", "0"),
       make("line", 1, "0 1 01", "0 1", "10"),
       make("triangle", 2, "0 1 2 01 12 20 012", "01 12 20", "021"),
       make(
         "quadrilateral", 2, "0 1 2 3 01 12 23 30 0123", "01 12 23 30", "0321"),
       make("tetrahedron",
            3,
            "0 1 2 3 01 12 20 03 13 23",
            "021 013 123 203",
            "0213"),
       make("pyramid",
            3,
            "0 1 2 3 4 01 12 23 30 04 14 24 34 0123",
            "0321 014 124 234 304",
            "03214"),
       make("wedge",
            3,
            "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035",
            "021 345 0143 1254 2035",
            "021354"),
       make("hexahedron",
            3,
            "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
            "0374 1265 0154 3267 0123 4567 01234567",
            "0321 4567 0154 1265 2376 3047",
            "03214765")}};
    return all[static_cast<std::size_t>(shape)];
  }
} // namespace ncfe::internal
