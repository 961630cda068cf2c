#ifndef ncfe_elasticity_elastic_problem_h
#define ncfe_elasticity_elastic_problem_h

#include "../common/continuum/vector_problem.h"

namespace ncfe::apps
{
  /**
   * $-\nabla\cdot(2\mu\varepsilon(u) + \lambda\,\nabla\cdot u\,I) = f$, with
   * a Young modulus and a Poisson ratio for each material.
   */
  template <int dim>
  class ElasticProblem : public VectorProblem<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    ElasticProblem(const Parameters                   &parameters,
                   const std::vector<BoundarySection> &sections,
                   const MeshGroups                   &groups);

    typename VectorProblem<dim>::Law
    law_at(const types::material_id material,
           const Point<dim>        &point,
           const bool               with_derivatives = false) const override;

    const bool is_plane_stress;

  private:
    struct Material
    {
      Formula<dim> young_modulus, poisson_ratio;
    };

    std::map<types::material_id, Material> materials;
  };
} // namespace ncfe::apps

#endif
