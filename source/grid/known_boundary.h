#ifndef ncfe_source_grid_known_boundary_h
#define ncfe_source_grid_known_boundary_h

#include <ncfe/grid/inner_faces.h>

namespace ncfe::internal
{
  /**
   * The faces of owned and ghost cells that have a boundary id. On a fully
   * distributed mesh, the rim of a rank's part passes for boundary with the id
   * zero. Only a ghost's owner can tell, so all ranks must construct this.
   */
  template <int dim>
  class KnownBoundary
  {
  public:
    explicit KnownBoundary(const Triangulation<dim> &tria);

    template <typename Cell>
    bool
    has(const Cell &cell, const unsigned int face_no) const
    {
      return !cell->is_artificial() && has_boundary_id(cell->face(face_no)) &&
             rim.count(cell->face_index(face_no)) == 0;
    }

    bool
    has_rim() const
    {
      return !rim.empty();
    }

  private:
    std::set<unsigned int> rim;
  };
} // namespace ncfe::internal

#endif
