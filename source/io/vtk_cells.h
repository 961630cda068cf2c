#ifndef ncfe_source_io_vtk_cells_h
#define ncfe_source_io_vtk_cells_h

#include "mesh_draft.h"

// What the two formats of VTK share. SU2 borrows their cell types.

namespace ncfe::internal
{
  struct VtkCellType
  {
    CellShape shape;

    /// Zero if it varies.
    unsigned int n_nodes;
    const char  *order = "";
  };

  VtkCellType
  vtk_cell_type(const double number);

  /**
   * The type of an array's entries.
   */
  struct VtkNumberType
  {
    /**
     * Takes the name in either format.
     */
    explicit VtkNumberType(const std::string_view name);

    void
    decode(const std::string_view bytes,
           const bool             is_big_endian,
           std::vector<double>   &values) const;

    std::size_t size;
    bool        is_real, is_signed;
  };

  /**
   * The arrays of an unstructured grid.
   */
  struct VtkArrays
  {
    /**
     * Where the cell data of this name go, or null if they do not matter.
     */
    std::vector<double> *
    cell_data(const std::string_view name);

    void
    add_to(MeshDraft &mesh) const;

    std::vector<double> points, connectivity, types, ids, ghost_flags;

    /// Where each cell's part of #connectivity ends.
    std::vector<double> ends;

    /// Older files swap two edges of a Lagrange hexahedron.
    bool has_old_node_order = false;
  };
} // namespace ncfe::internal

#endif
