#include "../io/refusal.h"
#include "coarse_mesh.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Splits each cell into one piece per corner.
     */
    class CellSplitter
    {
    public:
      CellSplitter(const CellComplex &complex, CoarseMesh &mesh)
        : complex(complex)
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
            for (unsigned int v = 1; v < last; ++v)
              {
                unsigned int spanned = 1U << corner;
                for (unsigned int d = 0; d < complex.dim; ++d)
                  spanned |= ((v >> d) & 1) << neighbors[d];
                piece.vertices[v] = center_of(part_with(cell, spanned));
              }
            piece.vertices[last] = center;
            mesh.cells.push_back(piece);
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
      static CellComplex::Corners
      part_with(const CellComplex::Cell &cell, const unsigned int corners)
      {
        const ShapeFacts &facts = facts_of(cell.shape);
        unsigned int      part  = corners;
        if (std::bitset<8>(corners).count() > 2)
          for (const auto &face : facts.faces)
            if ((corner_set(face) & corners) == corners)
              part = corner_set(face);

        CellComplex::Corners result;
        result.fill(CellComplex::none);
        for (unsigned int v = 0, k = 0; v < facts.n_corners; ++v)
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
     * A node that lies beside the straight edge that it belongs to.
     */
    std::optional<Point<3>>
    find_curved_edge(const CellComplex &complex)
    {
      const MeshDescription &mesh = complex.description;
      for (std::size_t e = 0; e < mesh.elements.size(); ++e)
        {
          const auto         &type    = mesh.type_of(e);
          const ShapeFacts   &facts   = facts_of(type.shape);
          const unsigned int *nodes   = mesh.nodes_of(e);
          const bool          is_line = type.shape == CellShape::line;
          if (!is_line && !facts.is_quadratic(type.n_nodes))
            continue;
          for (unsigned int k = facts.n_corners; k < type.n_nodes; ++k)
            if (const auto &ends = facts.nodes[is_line ? 2 : k];
                ends.size() == 2 && nodes[k] != mesh.no_node)
              {
                const Point<3>    &start = complex.points[nodes[ends[0]]];
                const Tensor<1, 3> chord =
                  complex.points[nodes[ends[1]]] - start;
                if (cross_product_3d(chord, complex.points[nodes[k]] - start)
                      .norm() > 1e-3 * chord.norm_square())
                  return complex.points[nodes[k]];
              }
        }
      return {};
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
    if (const auto node = find_curved_edge(complex))
      summary.warnings.push_back(
        "The mesh has curved edges, as at " + complex.describe(*node) +
        ", but its cells are taken as straight, so the domain is a " +
        (dim == 2 ? "polygon" : "polyhedron") +
        " under any refinement. Give a mesh that is fine along its curves.");
    join_touching_cells(complex, options.touching_cells, summary);
    announce_strays(complex, summary);
    const auto material_ids =
      assign_material_ids(complex, by_number_alone, summary.materials);
    const auto boundary_ids =
      assign_boundary_ids(complex, by_number_alone, summary.boundaries);

    CoarseMesh   mesh{complex.points, {}, {}};
    CellSplitter splitter(complex, mesh);
    for (std::size_t c = 0; c < complex.cells.size(); ++c)
      if (splits)
        splitter.add_cell(complex.cells[c], material_ids[c]);
      else
        {
          mesh.cells.push_back({{}, material_ids[c]});
          for (unsigned int v = 0; v < 1U << dim; ++v)
            mesh.cells.back().vertices[v] =
              complex.cells[c].corners[lexicographic(v)];
        }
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
