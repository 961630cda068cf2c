#ifndef ncfe_common_mesh_h
#define ncfe_common_mesh_h

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/read_mesh.h>

#include <optional>

#include "boundary_geometry.h"
#include "quadrature_choice.h"

namespace ncfe::apps
{
  /**
   * The sequence of meshes that the `Mesh` section describes.
   */
  template <int dim>
  class Mesh
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    /**
     * Creates the mesh of the first cycle. @p prefers_diagonals says what
     * `Refine through = auto` means.
     */
    Mesh(const Parameters &parameters, const bool prefers_diagonals);

    unsigned int
    n_cycles() const;

    bool
    is_adaptive() const;

    /**
     * Moves on to the mesh of the next cycle. Only an adaptive mesh reads the
     * error indicators.
     */
    void
    refine(const Vector<float> &indicators);

    /**
     * Throws unless the matrix of a system fits into memory on the last uniform
     * mesh.
     */
    void
    require_memory_for(const FiniteElement<dim> &system) const;

    /**
     * Adds those of hanging nodes and periodic boundaries.
     */
    void
    make_constraints(const Mapping<dim>        &mapping,
                     const DoFHandler<dim>     &dof_handler,
                     AffineConstraints<double> &constraints) const;

    /**
     * The uncertainty of coordinates against the size of the finest cells. It
     * is about zero unless the mesh lies far from the origin.
     */
    double
    relative_rounding() const;

    Distortion
    distortion() const;

    /**
     * Whether each cell comes from splitting another at the crossing of its
     * diagonals.
     */
    bool
    is_refined_through_diagonals() const;

    parallel::distributed::Triangulation<dim> triangulation;
    MeshSummary                               summary;
    MeshShape                                 shape;

    /// An inner face has an id only if it is in one of them.
    std::vector<BoundarySection> boundaries;

  private:
    void
    create_coarse_mesh();

    void
    apply_boundary_sections();

    void
    refine_uniformly(const bool distorts_anew);

    void
    refine_where_asked();

    void
    refine_flagged();

    unsigned int
    n_initial_refinements() const;

    void
    require_memory_for(const double n_present_cells,
                       const double n_refinements,
                       const double bytes_of_matrix = 0) const;

    const Parameters &parameters;
    const bool        through_diagonals;

    /// How often all cells were split, without distorting them anew.
    unsigned int n_bisections = 0;

    std::optional<DistortedLattice<dim>> generated;
    PeriodicFaces<dim>                   periodic_faces;
  };
} // namespace ncfe::apps

#endif
