#ifndef ncfe_grid_mesh_check_h
#define ncfe_grid_mesh_check_h

#include <ncfe/base/config.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace ncfe
{
  /**
   * Throws, on all ranks, unless every active cell is a convex quadrilateral or
   * hexahedron that @p mapping does not fold over. The message gives the
   * vertices of the first cell that is not.
   *
   * The elements make the same check on each cell that they visit, but deal.II
   * aborts if that happens inside a threaded loop.
   */
  template <int dim>
  void
  check_mesh(const Mapping<dim> &mapping, const Triangulation<dim> &tria);

  /**
   * The same with the default linear mapping.
   */
  template <int dim>
  void
  check_mesh(const Triangulation<dim> &tria);

  /**
   * How far a mesh is from parallelograms.
   *
   * A cell's defect $\delta$ is the distance between the midpoints of its
   * diagonals, in coordinates in which its midlines are orthogonal and have
   * unit length. It is zero on parallelograms and at most one. Mapped elements
   * have an extra error in the broken $H^1$ norm of the size of $\delta$, so
   * they need $\delta = O(h)$. For a hexahedron, $\delta$ is the norm of all
   * terms of its map that are not affine, in such coordinates.
   */
  struct ParallelogramDefect
  {
    /**
     * The root mean square of $\delta$ over the cells.
     */
    double mean;

    /**
     * Whether the defect is large in itself (above 0.1) or against the relative
     * mesh size (above $1.5/\sqrt[d]{\text{cells}}$), so that it is likely to
     * dominate the error of a mapped element.
     */
    bool spoils_mapped_elements;
  };

  /**
   * Measures the defect. All ranks must call this.
   */
  template <int dim>
  ParallelogramDefect
  parallelogram_defect(const Triangulation<dim> &tria);



  /**
   * How far the faces of hexahedra are from planes.
   *
   * A face's warp is the distance between its diagonals over its size, the root
   * of its area. One mean per face does not pass the patch test on a warped
   * one, which adds a relative error of about the warp in the broken $H^1$
   * norm. Bisection halves the warp.
   */
  struct FaceWarp
  {
    /**
     * The root mean square over the faces of all cells.
     */
    double mean;

    /**
     * Whether it is large against the relative mesh size (above
     * $0.7/\sqrt[3]{\text{cells}}$), so that it is likely to dominate the
     * error.
     */
    bool spoils_order;

    /**
     * Whether it adds more than a few percent to the error (above
     * $0.03/\sqrt[3]{\text{cells}}$), so that FE_Brick14 is the safer choice.
     */
    bool matters = false;
  };

  /**
   * Measures the warp. All ranks must call this.
   */
  FaceWarp
  face_warp(const Triangulation<3> &tria);
} // namespace ncfe

#endif
