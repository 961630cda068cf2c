#ifndef ncfe_source_grid_coarse_mesh_h
#define ncfe_source_grid_coarse_mesh_h

#include <ncfe/grid/read_mesh.h>

#include <boost/functional/hash.hpp>

#include <set>
#include <unordered_map>

#include "cell_complex.h"

// The steps from a MeshDescription to what a Triangulation is created from.

namespace ncfe::internal
{
  using ByCorners = std::unordered_map<CellComplex::Corners,
                                       unsigned int,
                                       boost::hash<CellComplex::Corners>>;

  /**
   * Quadrilaterals or hexahedra alone.
   */
  struct CoarseMesh
  {
    struct Cell
    {
      /// In deal.II's order.
      std::array<unsigned int, 8> vertices;
      unsigned int                material_id;
    };

    std::vector<Point<3>> points;
    std::vector<Cell>     cells;

    /// By key. Faces on the boundary that are missing have the id 0.
    ByCorners boundary_ids;
    bool      has_inner_ids = false;

    /// For the cells that are curved, the images of a grid with three points
    /// per direction.
    std::map<std::size_t, std::vector<Point<3>>> curved_cells = {};

    /// The keys of the edges and faces whose middle is curved.
    std::set<CellComplex::Corners> curved_parts = {};
  };

  /**
   * With @p by_number_alone, names are ignored and numbers must not overlap.
   */
  CoarseMesh
  make_coarse_mesh(const MeshDescription &description,
                   const unsigned int     dim,
                   const MeshOptions     &options,
                   const bool             by_number_alone,
                   MeshSummary           &summary);

  /**
   * The faces that a group lists, or that its cells or nodes stand for.
   */
  std::vector<unsigned int>
  faces_in(const CellComplex &complex, const MeshDescription::Group &group);

  void
  join_touching_cells(CellComplex                &complex,
                      const MeshOptions::Touching policy,
                      MeshSummary                &summary);

  /**
   * Each returns one id per cell or face, which is CellComplex::none for an
   * inner face in no group.
   */
  std::vector<unsigned int>
  assign_material_ids(const CellComplex &complex,
                      const bool         by_number_alone,
                      MeshGroups        &groups);

  std::vector<unsigned int>
  assign_boundary_ids(const CellComplex &complex,
                      const bool         by_number_alone,
                      MeshGroups        &groups);
} // namespace ncfe::internal

#endif
