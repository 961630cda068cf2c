#ifndef ncfe_grid_distorted_grid_h
#define ncfe_grid_distorted_grid_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>

#include <array>

namespace ncfe
{
  /**
   * The families of meshes on which quadrilateral elements are usually tested.
   * Each moves the node $(x,y) = (i/N_x, j/N_y)$ of a lattice on the unit
   * square, and keeps the square's outline. In 3D, $z$ moves as $y$ does. The
   * faces of `trapezoid` stay planar, those of `smooth` tend to be, and those
   * of `random` and `checker` are warped on every level.
   */
  enum class MeshFamily
  {
    /**
     * Rectangles.
     */
    uniform,
    /**
     * Adds $(0.06\sin 2\pi x,\ 0.08\sin\pi x)\sin 2\pi y$. The cells tend to
     * parallelograms.
     */
    smooth,
    /**
     * Moves interior nodes by independent, uniformly distributed amounts.
     */
    random,
    /**
     * Adds $(j \bmod 2)(-1)^i/(4N_y)$ to $y$: trapezoids on every level.
     */
    trapezoid,

    /**
     * Adds $(-1)^{i+j}\sin 2\pi x\,\sin\pi y$ times the amplitude to $x$. The
     * reduced Morley space locks on it.
     */
    checker
  };

  /**
   * A mesh of a rectangle or box from one of the families. A node's position
   * depends on its lattice index alone, so the mesh is the same on any number
   * of ranks. The sides have the boundary ids 0 (left), 1 (right), 2 (bottom),
   * 3 (top), and 4 and 5 in $z$.
   */
  template <int dim>
  struct DistortedLattice
  {
    MeshFamily family = MeshFamily::uniform;

    /**
     * The lattice has `subdivisions[d]` times 2 to the power `refinements`
     * cells in direction d. Only the subdivisions are coarse cells, which every
     * rank stores.
     */
    unsigned int                  refinements  = 0;
    std::array<unsigned int, dim> subdivisions = [] {
      std::array<unsigned int, dim> ones{};
      ones.fill(1);
      return ones;
    }();

    Point<dim> lower_corner = {};
    Point<dim> upper_corner =
      GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1);

    /**
     * The largest random or checker shift in each coordinate, in lattice
     * spacings. Below 0.25 all cells are convex, and in 3D below 1/6.
     */
    double       amplitude = 0.2;
    unsigned int seed      = 1;

    /**
     * Whether cells beyond the lattice are split at the crossing of their
     * diagonals, and not at their center. In 2D only.
     */
    bool through_diagonals = false;

    /**
     * Fills an empty triangulation, serial or distributed.
     */
    void
    create(Triangulation<dim> &tria) const;

    /**
     * Puts every vertex of a mesh from create() in its place; cells beyond the
     * lattice are bisections. Call this after refining or repartitioning a
     * distributed mesh, which rebuilds cells from the undistorted coarse ones.
     */
    void
    place_vertices(Triangulation<dim> &tria) const;
  };

  using DistortedGrid = DistortedLattice<2>;
  using DistortedBox  = DistortedLattice<3>;
} // namespace ncfe

#endif
