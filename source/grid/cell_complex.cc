#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>

#include <numeric>

#include "../io/refusal.h"
#include "cell_complex.h"

namespace ncfe::internal
{
  namespace
  {
    void
    require_consistent(const MeshDescription &mesh, const unsigned int dim)
    {
      const char *const inconsistent =
        "Its description has an index or a type that does not fit.";
      unsigned int highest = 0;
      for (const auto &[type, first] : mesh.elements)
        {
          require_of_file(type < mesh.element_types.size(), inconsistent);
          const std::size_t n     = mesh.element_types[type].n_nodes;
          const ShapeFacts &facts = facts_of(mesh.element_types[type].shape);
          require_of_file(n >= facts.n_corners &&
                            first <= mesh.element_nodes.size() &&
                            n <= mesh.element_nodes.size() - first,
                          inconsistent);
          for (std::size_t k = 0; k < n; ++k)
            require_of_file(mesh.element_nodes[first + k] < mesh.nodes.size() ||
                              (k >= facts.n_corners &&
                               mesh.element_nodes[first + k] == mesh.no_node),
                            "A cell has a vertex that is not listed.");
          highest = std::max(highest, facts.dimension);
        }
      for (const MeshDescription::Group &group : mesh.groups)
        for (const unsigned int member : group.members)
          require_of_file(member <
                            (group.kind == MeshDescription::Group::Kind::nodes ?
                               mesh.nodes.size() :
                               mesh.elements.size()),
                          inconsistent);

      require_of_file(highest >= 2,
                      "It holds no cells. In Gmsh, give the domain a physical "
                      "group too, since only such groups are saved.");
      if (const std::string digit = std::to_string(highest); highest != dim)
        refuse_file("It is a " + digit +
                    "D mesh. Read it in that dimension: in the applications, "
                    "set Dimension = " +
                    digit + ".");
    }



    /**
     * Files that know only quadrilaterals and hexahedra repeat corners for the
     * other shapes.
     */
    CellComplex::Cell
    without_repeats(const CellShape shape, const unsigned int *const nodes)
    {
      CellComplex::Cell cell{shape, {}};
      std::copy_n(nodes, facts_of(shape).n_corners, cell.corners.begin());
      const bool is_solid = shape == CellShape::hexahedron;
      if (!is_solid && shape != CellShape::quadrilateral)
        return cell;

      const bool has_apex =
        is_solid && std::count(nodes + 4, nodes + 8, nodes[4]) == 4;
      for (unsigned int k = 0; k < 4; ++k)
        if (const unsigned int next = (k + 1) % 4;
            nodes[k] == nodes[next] &&
            (!is_solid || nodes[4 + k] == nodes[4 + next]))
          {
            for (unsigned int v = 0; v < (is_solid ? 6U : 3U); ++v)
              cell.corners[v] = nodes[v / 3 * 4 + v % 3 + (v % 3 >= k)];
            cell.shape = !is_solid ? CellShape::triangle :
                         has_apex  ? CellShape::tetrahedron :
                                     CellShape::wedge;
            return cell;
          }
      if (has_apex)
        cell.shape = CellShape::pyramid;
      return cell;
    }



    /**
     * The volume that the edges at a corner span, or in 2D the area, with its
     * sign.
     */
    double
    corner_volume(const CellComplex       &complex,
                  const CellComplex::Cell &cell,
                  const unsigned int       corner)
    {
      Tensor<2, 3> edges;
      edges[2][2]           = 1;
      const auto &neighbors = neighbors_of_corner(cell.shape, corner);
      for (unsigned int d = 0; d < complex.dim; ++d)
        edges[d] = complex.points[cell.corners[neighbors[d]]] -
                   complex.points[cell.corners[corner]];
      return determinant(edges);
    }



    template <int dim>
    void
    require_convex(const CellComplex &complex, const CellComplex::Cell &cell)
    {
      std::array<Point<dim>, 1 << dim> vertices;
      for (unsigned int v = 0; v < vertices.size(); ++v)
        for (unsigned int d = 0; d < dim; ++d)
          vertices[v][d] = complex.points[cell.corners[lexicographic(v)]][d];
      [[maybe_unused]] const CellGeometry<dim> checked{
        ArrayView<const Point<dim>>(vertices.data(), vertices.size())};
    }



    /**
     * Two cells must go around their face in opposite directions.
     */
    bool
    ascends(const CellComplex::Corners &ring)
    {
      const unsigned int n = CellComplex::size_of(ring);
      const auto         least =
        std::min_element(ring.begin(), ring.end()) - ring.begin();
      return n == 2 ? least == 0 :
                      ring[(least + 1) % n] < ring[(least + n - 1) % n];
    }
  } // namespace



  const std::vector<unsigned int> &
  neighbors_of_corner(const CellShape shape, const unsigned int corner)
  {
    // They span a positive volume in a cell that is oriented positively.
    static const std::map<CellShape, CornerLists> neighbors = {
      {CellShape::triangle, corner_lists("12 20 01")},
      {CellShape::quadrilateral, corner_lists("13 20 31 02")},
      {CellShape::tetrahedron, corner_lists("123 203 013 021")},
      {CellShape::wedge, corner_lists("123 204 015 540 351 432")},
      {CellShape::hexahedron, corner_lists("134 205 316 027 750 461 572 643")}};
    return neighbors.at(shape)[corner];
  }



  CellComplex::CellComplex(const MeshDescription &description,
                           const unsigned int     dim)
    : description(description)
    , dim(dim)
    , vertex_of(description.nodes.size())
    , cell_of(description.elements.size(), none)
  {
    require_consistent(description, dim);
    std::iota(vertex_of.begin(), vertex_of.end(), 0);
    for (std::size_t e = 0; e < description.elements.size(); ++e)
      if (const CellShape shape = description.type_of(e).shape;
          facts_of(shape).dimension == dim)
        {
          cell_of[e] = cells.size();
          cells.push_back(without_repeats(shape, description.nodes_of(e)));
        }
    read_points();
    find_faces();
  }



  void
  CellComplex::read_points()
  {
    points.reserve(description.nodes.size());
    for (const auto &[x, y, z] : description.nodes)
      points.emplace_back(x, y, z);

    Point<3> lower = points[cells[0].corners[0]], upper = lower;
    for (const Cell &cell : cells)
      for (unsigned int v = 0; v < facts_of(cell.shape).n_corners; ++v)
        for (unsigned int d = 0; d < 3; ++d)
          {
            const double x = points[cell.corners[v]][d];
            require_of_file(std::abs(x) < 1e90,
                            "A vertex has a coordinate that is not finite.");
            lower[d] = std::min(lower[d], x);
            upper[d] = std::max(upper[d], x);
          }
    if (dim == 3)
      return;
    require_of_file(upper[2] - lower[2] <= 1e-6 * lower.distance(upper),
                    "It does not lie in a plane z = const. Turn it into one; "
                    "curved surfaces are not served.");
    for (Point<3> &point : points)
      point[2] = 0;
  }



  void
  CellComplex::orient(Cell &cell) const
  {
    const ShapeFacts &facts = facts_of(cell.shape);
    if (cell.shape == CellShape::pyramid)
      refuse_file("The cell at " + describe(points[cell.corners[0]]) +
                  " is a pyramid, which is not a hexahedron and cannot be "
                  "split into some. Mesh with tetrahedra, wedges and hexahedra "
                  "alone.");

    double volume = 0;
    for (unsigned int v = 0; v < facts.n_corners; ++v)
      volume += corner_volume(*this, cell, v);
    if (const auto original = cell.corners; volume < 0)
      for (unsigned int v = 0; v < facts.n_corners; ++v)
        cell.corners[v] = original[facts.mirror[v]];

    if (cell.shape == CellShape::quadrilateral)
      return require_convex<2>(*this, cell);
    if (cell.shape == CellShape::hexahedron)
      return require_convex<3>(*this, cell);
    for (unsigned int v = 0; v < facts.n_corners; ++v)
      if (!(corner_volume(*this, cell, v) > 0))
        refuse_file(std::string("The ") + facts.name + " at " +
                    describe(points[cell.corners[v]]) +
                    " is degenerate or not convex. Move its vertices or "
                    "remesh.");
  }



  void
  CellComplex::find_faces()
  {
    const auto for_each_side = [&](const auto &work) {
      for (unsigned int c = 0; c < cells.size(); ++c)
        for (unsigned int f = 0; f < facts_of(cells[c].shape).faces.size(); ++f)
          work(Side{c, f}, corners_of({c, f}));
    };
    const auto least = [](const Corners &corners) {
      return *std::min_element(corners.begin(), corners.end());
    };
    for (Cell &cell : cells)
      orient(cell);

    // A counting sort by the least corner leaves short runs to sort.
    std::vector<std::size_t> ends(points.size() + 1);
    for_each_side([&](Side, const Corners &ring) { ++ends[least(ring) + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<Side> sides(ends.back());
    for_each_side([&](const Side &side, const Corners &ring) {
      sides[ends[least(ring)]++] = side;
    });

    faces.clear();
    first_face.assign(1, 0);
    std::vector<Face> run;
    for (std::size_t v = 0, k = 0; v < points.size(); ++v)
      {
        for (run.clear(); k < ends[v]; ++k)
          run.push_back({key_of(corners_of(sides[k])), {{sides[k], {}}}});
        std::sort(run.begin(), run.end(), [](const Face &a, const Face &b) {
          return a.key < b.key;
        });
        for (const Face &face : run)
          if (faces.empty() || faces.back().key != face.key)
            faces.push_back(face);
          else if (faces.back().at_boundary() &&
                   ascends(corners_of(faces.back().sides[0])) !=
                     ascends(corners_of(face.sides[0])))
            faces.back().sides[1] = face.sides[0];
          else
            refuse_file("Two cells overlap at the face around " +
                        describe(center_of(face.key)) +
                        ": one is inverted, or listed twice. Move its vertices "
                        "or remesh.");
        first_face.push_back(faces.size());
      }
  }



  void
  CellComplex::merge_nodes(const std::vector<unsigned int> &targets)
  {
    for (unsigned int &vertex : vertex_of)
      vertex = targets[vertex];
    for (Cell &cell : cells)
      for (unsigned int v = 0; v < facts_of(cell.shape).n_corners; ++v)
        cell.corners[v] = targets[cell.corners[v]];
    find_faces();
  }



  CellComplex::Corners
  CellComplex::corners_of(const Side &side) const
  {
    const Cell &cell  = cells[side.cell];
    const auto &local = facts_of(cell.shape).faces[side.face_no];
    Corners     ring  = {{none, none, none, none}};
    for (std::size_t k = 0; k < local.size(); ++k)
      ring[k] = cell.corners[local[k]];
    return ring;
  }



  unsigned int
  CellComplex::find(const Corners &key) const
  {
    const auto end  = faces.begin() + first_face[key[0] + 1];
    const auto face = std::lower_bound(faces.begin() + first_face[key[0]],
                                       end,
                                       key,
                                       [](const Face &a, const Corners &b) {
                                         return a.key < b;
                                       });
    return face != end && face->key == key ? face - faces.begin() : none;
  }



  unsigned int
  CellComplex::face_marked_by(const std::size_t element) const
  {
    const ShapeFacts &facts = facts_of(description.type_of(element).shape);
    if (facts.dimension + 1 != dim)
      return none;
    Corners key = {{none, none, none, none}};
    for (unsigned int v = 0; v < facts.n_corners; ++v)
      key[v] = vertex_of[description.nodes_of(element)[v]];
    key = key_of(key);
    std::fill(std::unique(key.begin(), key.end()), key.end(), none);
    return find(key);
  }



  Point<3>
  CellComplex::center_of(const Corners &corners) const
  {
    const unsigned int n = size_of(corners);
    Point<3>           center;
    for (unsigned int k = 0; k < n; ++k)
      center += points[corners[k]];
    return center / double(n);
  }



  std::string
  CellComplex::describe(const Point<3> &point) const
  {
    return dim == 3 ? internal::describe(point) :
                      internal::describe(Point<2>(point[0], point[1]));
  }
} // namespace ncfe::internal
