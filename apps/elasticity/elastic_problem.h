#ifndef ncfe_elasticity_elastic_problem_h
#define ncfe_elasticity_elastic_problem_h

#include "../common/continuum/vector_problem.h"

namespace ncfe::apps
{
  /**
   * $-\nabla\cdot(2\mu\varepsilon(u) + \lambda\,\nabla\cdot u\,I) = f$, with
   * a Young modulus, a Poisson ratio and a density for each material.
   */
  template <int dim>
  class ElasticProblem : public VectorProblem<dim>
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    ElasticProblem(const Parameters &parameters,
                   const Mesh<dim>  &mesh,
                   Report           &report);

    typename VectorProblem<dim>::Law
    law_at(const types::material_id material,
           const Point<dim>        &point,
           const bool               with_derivatives = false) const override;

    /**
     * The density, with the weight of the model.
     */
    double
    mass_at(const Site<dim> &site) const;

    /**
     * Of $\mu/\rho$ at the centers of the cells, on any rank.
     */
    double
    least_specific_stiffness(const Triangulation<dim> &tria) const;

    /// If positive, that many modes are sought in place of a displacement.
    const unsigned int n_eigenvalues;

  private:
    struct Material
    {
      Formula<dim> young_modulus, poisson_ratio, density;
    };

    std::map<types::material_id, Material> materials;
  };
} // namespace ncfe::apps

#endif
