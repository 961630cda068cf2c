#include "../io/refusal.h"
#include "bulges.h"
#include "coarse_mesh.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Curves the last cell of @p mesh, which is all or a piece of @p cell. Its
     * vertices lie amid the @p corner_sets of that, and are moved if new.
     */
    void
    curve_last_cell(const CellComplex                 &complex,
                    const Bulges                      &bulges,
                    const CellComplex::Cell           &cell,
                    const std::array<unsigned int, 8> &corner_sets,
                    CoarseMesh                        &mesh)
    {
      const auto            &vertices = mesh.cells.back().vertices;
      std::vector<Point<3>> &nodes = mesh.curved_cells[mesh.cells.size() - 1];
      std::vector<std::vector<unsigned int>> around;
      const Point<3> origin = complex.points[cell.corners[0]];
      for (unsigned int k = 0; k < (complex.dim == 2 ? 9 : 27); ++k)
        {
          auto &nearest = around.emplace_back();
          for (unsigned int v = 0; v < 1U << complex.dim; ++v)
            if (k % 3 != 2 - 2 * (v & 1) && k / 3 % 3 != 2 - (v & 2) &&
                k / 9 != 2 - (v & 4) / 2)
              nearest.push_back(v);

          Bulges::Weights weights{};
          for (const unsigned int v : nearest)
            for (unsigned int corner = 0; corner < 8; ++corner)
              if (const std::bitset<8> set(corner_sets[v]); set[corner])
                weights[corner] += 1. / double(set.count() * nearest.size());

          Tensor<1, 3> step = bulges.offset(cell, weights);
          for (unsigned int corner = 0; corner < 8; ++corner)
            if (weights[corner] > 0)
              step += weights[corner] *
                      (complex.points[cell.corners[corner]] - origin);
          nodes.push_back(origin + step);
          if (nearest.size() > 1)
            continue;
          if (bulges.offset(cell, weights).norm() > 0)
            mesh.points[vertices[nearest[0]]] = nodes.back();
          nodes.back() = mesh.points[vertices[nearest[0]]];
        }

      const double noise =
        1e-10 * nodes.front().distance(nodes.back()) + 1e-14 * origin.norm();
      for (unsigned int k = 0; k < nodes.size(); ++k)
        if (around[k].size() <= 4)
          {
            CellComplex::Corners key;
            key.fill(CellComplex::none);
            Tensor<1, 3> offset;
            for (unsigned int j = 0; j < around[k].size(); ++j)
              {
                key[j] = vertices[around[k][j]];
                offset += nodes[k] - mesh.points[key[j]];
              }
            if (offset.norm() > noise)
              mesh.curved_parts.insert(CellComplex::key_of(key));
          }
    }



    /**
     * Splits each cell into one piece per corner.
     */
    class CellSplitter
    {
    public:
      CellSplitter(const CellComplex &complex,
                   const Bulges      &bulges,
                   CoarseMesh        &mesh)
        : complex(complex)
        , bulges(bulges)
        , mesh(mesh)
      {}

      void
      add_cell(const CellComplex::Cell &cell, const unsigned int material_id)
      {
        const ShapeFacts &facts = facts_of(cell.shape);
        Point<3>          middle;
        for (unsigned int v = 0; v < facts.n_corners; ++v)
          middle += complex.points[cell.corners[v]];
        const unsigned int center = mesh.points.size();
        mesh.points.push_back(middle / double(facts.n_corners));

        // Each edge of a piece leads away from its corner of the cell, so the
        // edges of the whole mesh are oriented consistently.
        const unsigned int last = (1U << complex.dim) - 1;
        for (unsigned int corner = 0; corner < facts.n_corners; ++corner)
          {
            CoarseMesh::Cell piece{{{cell.corners[corner]}}, material_id};
            const auto &neighbors = neighbors_of_corner(cell.shape, corner);
            std::array<unsigned int, 8> corner_sets = {{1U << corner}};
            corner_sets[last] = (1U << facts.n_corners) - 1;
            for (unsigned int v = 1; v < last; ++v)
              {
                unsigned int spanned = 1U << corner;
                for (unsigned int d = 0; d < complex.dim; ++d)
                  spanned |= ((v >> d) & 1) << neighbors[d];
                corner_sets[v]    = part_with(cell, spanned);
                piece.vertices[v] = center_of(corners_in(cell, corner_sets[v]));
              }
            piece.vertices[last] = center;
            mesh.cells.push_back(piece);
            if (bulges.curve(cell))
              curve_last_cell(complex, bulges, cell, corner_sets, mesh);
          }
      }

      void
      add_face(const CellComplex::Corners &ring, const unsigned int id)
      {
        constexpr unsigned int none = CellComplex::none;
        const unsigned int     n    = CellComplex::size_of(ring);
        for (unsigned int k = 0; k < n; ++k)
          {
            const auto towards = [&](const unsigned int other) {
              return center_of({{ring[k], ring[other % n], none, none}});
            };
            mesh.boundary_ids[CellComplex::key_of(
              {{ring[k],
                towards(k + 1),
                n == 2 ? none : center_of(ring),
                n == 2 ? none : towards(k + n - 1)}})] = id;
          }
      }

    private:
      /**
       * The smallest edge or face that has these corners.
       */
      static unsigned int
      part_with(const CellComplex::Cell &cell, const unsigned int corners)
      {
        const ShapeFacts &facts = facts_of(cell.shape);
        unsigned int      part  = corners;
        if (std::bitset<8>(corners).count() > 2)
          for (const auto &face : facts.faces)
            if ((corner_set(face) & corners) == corners)
              part = corner_set(face);
        return part;
      }

      static CellComplex::Corners
      corners_in(const CellComplex::Cell &cell, const unsigned int part)
      {
        CellComplex::Corners result;
        result.fill(CellComplex::none);
        for (unsigned int v = 0, k = 0; v < cell.corners.size(); ++v)
          if ((part >> v) & 1)
            result[k++] = cell.corners[v];
        return result;
      }

      unsigned int
      center_of(const CellComplex::Corners &corners)
      {
        const auto [entry, is_new] =
          centers.try_emplace(CellComplex::key_of(corners), mesh.points.size());
        if (is_new)
          mesh.points.push_back(complex.center_of(entry->first));
        return entry->second;
      }

      const CellComplex &complex;
      const Bulges      &bulges;
      CoarseMesh        &mesh;
      ByCorners          centers;
    };



    /**
     * Returns false if all cells are quadrilaterals or hexahedra.
     */
    bool
    announce_split(const CellComplex &complex,
                   const MeshOptions &options,
                   MeshSummary       &summary)
    {
      std::size_t n_pieces = 0, n_others = 0;
      for (const CellComplex::Cell &cell : complex.cells)
        {
          const ShapeFacts &facts = facts_of(cell.shape);
          n_pieces += facts.n_corners;
          if (facts.n_corners == 1U << complex.dim)
            continue;
          ++n_others;
          if (!options.split_cells)
            refuse_file(
              "The cell at " +
              complex.describe(complex.points[cell.corners[0]]) + " is a " +
              facts.name +
              (complex.dim == 3 ? ", and so is not a hexahedron" : "") +
              ". To have it split, pass MeshOptions to read_mesh(), "
              "with split_cells.");
        }
      if (n_others > 0)
        summary.notes.push_back(
          "The mesh has " + std::to_string(n_others) +
          (complex.dim == 2 ? " triangles" : " tetrahedra or wedges") +
          ", so its " + std::to_string(complex.cells.size()) +
          " cells are split into " + std::to_string(n_pieces) +
          (complex.dim == 2 ? " quadrilaterals" : " hexahedra") +
          ", which keep the ids.");
      return n_others > 0;
    }



    /**
     * Such as shells beside solids, or lines of construction.
     */
    void
    announce_strays(const CellComplex &complex, MeshSummary &summary)
    {
      std::size_t n_strays = 0;
      for (std::size_t e = 0; e < complex.cell_of.size(); ++e)
        n_strays += complex.is_stray(e);
      if (n_strays > 0)
        summary.notes.push_back(std::to_string(n_strays) +
                                " element(s) of lower dimension are no faces "
                                "of cells, and are left out.");
    }
  } // namespace



  CoarseMesh
  make_coarse_mesh(const MeshDescription &description,
                   const unsigned int     dim,
                   const MeshOptions     &options,
                   const bool             by_number_alone,
                   MeshSummary           &summary)
  {
    summary.warnings = description.warnings;
    CellComplex complex(description, dim);
    const bool  splits = announce_split(complex, options, summary);
    join_touching_cells(complex, options.touching_cells, summary);
    const Bulges bulges(complex);
    if (bulges.unread_type)
      summary.warnings.push_back(
        "The mesh has curved elements of the type " + *bulges.unread_type +
        ", whose order is above two. They are taken as straight, under any "
        "refinement. Export it with elements of second order.");
    announce_strays(complex, summary);
    const auto material_ids =
      assign_material_ids(complex, by_number_alone, summary.materials);
    const auto boundary_ids =
      assign_boundary_ids(complex, by_number_alone, summary.boundaries);

    CoarseMesh   mesh{complex.points, {}, {}};
    CellSplitter splitter(complex, bulges, mesh);
    for (std::size_t c = 0; c < complex.cells.size(); ++c)
      if (splits)
        splitter.add_cell(complex.cells[c], material_ids[c]);
      else
        {
          mesh.cells.push_back({{}, material_ids[c]});
          std::array<unsigned int, 8> corner_sets{};
          for (unsigned int v = 0; v < 1U << dim; ++v)
            {
              mesh.cells.back().vertices[v] =
                complex.cells[c].corners[lexicographic(v)];
              corner_sets[v] = 1U << lexicographic(v);
            }
          if (bulges.curve(complex.cells[c]))
            curve_last_cell(
              complex, bulges, complex.cells[c], corner_sets, mesh);
        }
    if (!mesh.curved_cells.empty())
      summary.notes.push_back(std::to_string(mesh.curved_cells.size()) +
                              " cell(s) are curved by the file's nodes of "
                              "second order, which refinement follows.");
    for (std::size_t f = 0; f < complex.faces.size(); ++f)
      if (const CellComplex::Face &face = complex.faces[f];
          boundary_ids[f] != (face.at_boundary() ? 0 : CellComplex::none))
        {
          mesh.has_inner_ids |= !face.at_boundary();
          if (splits)
            splitter.add_face(complex.corners_of(face.sides[0]),
                              boundary_ids[f]);
          else
            mesh.boundary_ids[face.key] = boundary_ids[f];
        }
    return mesh;
  }
} // namespace ncfe::internal
