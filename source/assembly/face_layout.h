#ifndef ncfe_source_assembly_face_layout_h
#define ncfe_source_assembly_face_layout_h

#include <deal.II/base/quadrature.h>

#include "cell_layout.h"

namespace ncfe::internal
{
  /**
   * Faces of a CellLayout's active cells, each with its one or two *sides*. In
   * a *group*, a rule has the same unit points on each side, so that the faces
   * can share SIMD lanes. Those of a group come in runs, and the runs in the
   * order of the cells.
   */
  template <int dim>
  class FaceLayout
  {
  public:
    /**
     * The faces of owned cells that have a boundary id, inner ones too.
     */
    static FaceLayout
    boundary(const CellLayout<dim> &cells);

    /**
     * The faces between two cells of which one is owned, from the finer side.
     * All ranks agree on the order of the sides. @p cells must have its ghosts.
     * A periodic face that is no translate of its partner throws, or is left
     * out.
     */
    static FaceLayout
    interior(const CellLayout<dim> &cells,
             const bool             skips_turned_faces = false);

    struct Face
    {
      std::array<unsigned int, 2> cells;
      unsigned int                group;
    };

    struct Group
    {
      /**
       * On the unit cell of a side, with the weights of the unit face.
       */
      Quadrature<dim>
      project(const Quadrature<dim - 1> &rule, const unsigned int side) const;

      std::array<unsigned int, 2> face_no;

      /// Where the first side's face has its vertices, on each unit cell.
      std::array<std::array<Point<dim>, GeometryInfo<dim>::vertices_per_face>,
                 2>
        corners;
    };

    std::vector<Face>  faces;
    std::vector<Group> groups;
    unsigned int       n_sides = 1;

  private:
    class Sorter;
  };
} // namespace ncfe::internal

#endif
