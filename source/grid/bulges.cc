#include "../io/refusal.h"
#include "bulges.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Relative to the edge. Less is taken for the rounding of the file.
     */
    constexpr double least_bulge = 1e-4;

    template <typename Vertex>
    CellComplex::Corners
    key_of_part(const std::vector<unsigned int> &part, const Vertex &vertex)
    {
      CellComplex::Corners key;
      key.fill(CellComplex::none);
      std::transform(part.begin(), part.end(), key.begin(), vertex);
      return CellComplex::key_of(key);
    }

    /**
     * Whether each edge of an element of any order has a node on its chord.
     */
    bool
    looks_straight(const CellComplex &complex, const std::size_t element)
    {
      const auto         &type  = complex.description.type_of(element);
      const ShapeFacts   &facts = facts_of(type.shape);
      const unsigned int *nodes = complex.description.nodes_of(element);
      const auto          point = [&](const unsigned int k) {
        return complex.points[nodes[k]];
      };

      for (const auto &ends : facts.nodes)
        if (ends.size() == 2)
          {
            const Tensor<1, 3> chord      = point(ends[1]) - point(ends[0]);
            unsigned int       n_on_chord = 0;
            for (unsigned int k = facts.n_corners; k < type.n_nodes; ++k)
              n_on_chord +=
                nodes[k] != MeshDescription::no_node &&
                cross_product_3d(chord, point(k) - point(ends[0])).norm() <=
                  least_bulge * chord.norm_square();
            if (n_on_chord == 0)
              return false;
          }
      return true;
    }
  } // namespace



  Bulges::Bulges(const CellComplex &complex)
  {
    const MeshDescription &mesh = complex.description;
    for (std::size_t e = 0; e < mesh.elements.size(); ++e)
      {
        const auto       &type  = mesh.type_of(e);
        const ShapeFacts &facts = facts_of(type.shape);
        if (type.n_nodes == facts.n_corners ||
            facts.dimension + 1 < complex.dim || complex.is_stray(e))
          continue;
        if (facts.is_quadratic(type.n_nodes))
          read_element(complex, e);
        else if (!unread_type && type.n_nodes > facts.n_corners + 1 &&
                 !looks_straight(complex, e))
          unread_type = type.name;
      }
  }



  void
  Bulges::read_element(const CellComplex &complex, const std::size_t element)
  {
    const auto         &type  = complex.description.type_of(element);
    const ShapeFacts   &facts = facts_of(type.shape);
    const unsigned int *nodes = complex.description.nodes_of(element);
    const auto          point = [&](const unsigned int k) {
      return complex.points[nodes[k]];
    };

    std::vector<Tensor<1, 3>> offsets(type.n_nodes);
    for (unsigned int k = facts.n_corners; k < type.n_nodes; ++k)
      {
        const std::vector<unsigned int> &part    = facts.nodes[k];
        const bool                       is_edge = part.size() == 2;
        if (nodes[k] == MeshDescription::no_node ||
            !(is_edge || (part.size() == 4 && complex.dim == 3)))
          continue;
        require_of_file(point(k).norm() < 1e90,
                        "A node has a coordinate that is not finite.");

        Tensor<1, 3> &offset = offsets[k];
        for (const unsigned int corner : part)
          offset +=
            (point(k) - point(corner)) / static_cast<double>(part.size());
        for (unsigned int j = facts.n_corners; j < k && !is_edge; ++j)
          if (facts.nodes[j].size() == 2 &&
              (corner_set(facts.nodes[j]) & ~corner_set(part)) == 0)
            offset -= offsets[j] / 2;

        const Tensor<1, 3> span = point(part[part.size() / 2]) - point(part[0]);
        const Tensor<1, 3> across =
          is_edge ? offset : point(part[3]) - point(part[1]);
        const Tensor<1, 3> normal = cross_product_3d(span, across);
        const auto key = key_of_part(part, [&](const unsigned int corner) {
          return complex.vertex_of[nodes[corner]];
        });
        const auto end = key.begin() + static_cast<int>(part.size());
        if (std::adjacent_find(key.begin(), end) == end &&
            (is_edge ? normal.norm() > least_bulge * span.norm_square() :
                       std::abs(offset * normal) >
                         least_bulge * span.norm() * normal.norm()))
          of_part.emplace(key, offset);
      }
  }



  const Tensor<1, 3> *
  Bulges::find(const CellComplex::Cell         &cell,
               const std::vector<unsigned int> &part) const
  {
    if (part.size() != 2 && part.size() != 4)
      return nullptr;
    const auto entry =
      of_part.find(key_of_part(part, [&](const unsigned int corner) {
        return cell.corners[corner];
      }));
    return entry == of_part.end() ? nullptr : &entry->second;
  }



  bool
  Bulges::curve(const CellComplex::Cell &cell) const
  {
    const CornerLists &parts = facts_of(cell.shape).nodes;
    return !of_part.empty() &&
           std::any_of(parts.begin(), parts.end(), [&](const auto &part) {
             return find(cell, part);
           });
  }



  Tensor<1, 3>
  Bulges::offset(const CellComplex::Cell &cell, const Weights &weights) const
  {
    Tensor<1, 3> sum;
    for (const auto &part : facts_of(cell.shape).nodes)
      if (const Tensor<1, 3> *bulge = find(cell, part))
        {
          // The product of two opposite weights is the part's bubble, but fades
          // quadratically away from it. Across a product of shapes, dividing by
          // the weights of the part's factor makes that linear.
          const unsigned int a = part[0], b = part[part.size() / 2];
          double             share = 0;
          if (cell.shape == CellShape::triangle ||
              cell.shape == CellShape::tetrahedron ||
              (cell.shape == CellShape::wedge && part.size() == 4))
            share = 1;
          else if (cell.shape == CellShape::wedge && a / 3 == b / 3)
            for (unsigned int k = 0; k < 3; ++k)
              share += weights[a / 3 * 3 + k];
          else
            for (const unsigned int corner : part)
              share += weights[corner];

          if (share > 0)
            sum += (part.size() == 2 ? 4 : 16) * weights[a] * weights[b] /
                   share * *bulge;
        }
    return sum;
  }
} // namespace ncfe::internal
