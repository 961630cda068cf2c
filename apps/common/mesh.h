#ifndef ncfe_common_mesh_h
#define ncfe_common_mesh_h

#include <deal.II/distributed/tria.h>

#include <ncfe/grid/distorted_grid.h>

#include <optional>

#include "boundary_sections.h"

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
     * Creates the mesh of the first cycle.
     */
    explicit Mesh(const Parameters &parameters);

    unsigned int
    n_cycles() const;

    /**
     * Moves on to the mesh of the next cycle.
     */
    void
    refine();

    /**
     * A warning if mapped elements lose their order here.
     */
    std::optional<std::string>
    warning_for_mapped_element(const std::string &element_name) const;

    parallel::distributed::Triangulation<dim> triangulation;
    std::vector<BoundarySection>              boundaries;

  private:
    void
    create_coarse_mesh();

    unsigned int
    n_initial_refinements() const;

    void
    require_memory_for(const double n_coarse_cells) const;

    const Parameters            &parameters;
    std::optional<DistortedGrid> generated;
  };
} // namespace ncfe::apps

#endif
