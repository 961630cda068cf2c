#ifndef ncfe_elliptic_problem_h
#define ncfe_elliptic_problem_h

#include <deal.II/base/tensor.h>
#include <deal.II/grid/tria.h>

#include <ncfe/numerics/error_estimator.h>
#include <ncfe/solvers/floating_parts.h>

#include <list>
#include <optional>

#include "../common/setup/discretization.h"
#include "../common/solve/linear_solver.h"
#include "material.h"

namespace ncfe::apps
{
  /**
   * The data of $-\nabla\cdot(\kappa\nabla u) + \alpha u = f$, with $u = g$ or
   * $\kappa\partial_n u + \beta u = g$ on the boundary. Data that the input
   * leaves out follow from the exact solution, or are zero without one.
   */
  template <int dim>
  class Problem
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    Problem(const Parameters &parameters,
            const Mesh<dim>  &mesh,
            Report           &report);

    const Material<dim> &
    material_of(const types::material_id id) const
    {
      return *by_id.at(id);
    }

    /**
     * Of the boundaries with one of these types.
     */
    std::set<types::boundary_id>
    ids_of(const std::set<std::string> &names) const;

    /**
     * Adds the Dirichlet values.
     */
    void
    constrain(const Mapping<dim>        &mapping,
              const DoFHandler<dim>     &dof_handler,
              AffineConstraints<double> &constraints) const;

    /**
     * $\beta$ and $g$, with the weight of the model, and both scaled down where
     * $\beta$ is beyond largest_robin_coefficient().
     */
    double
    robin_term(const Site<dim> &site) const;

    double
    natural_load(const Site<dim> &site) const;

    /**
     * The integral of $g - \beta u$ over each Neumann and Robin boundary. All
     * ranks must call it.
     */
    std::map<types::boundary_id, double>
    natural_inflows(const Discretization<dim> &discretization,
                    const DoFHandler<dim>     &dof_handler,
                    const GlobalVector        &solution) const;

    ErrorEstimator<dim>
    make_estimator(const Mapping<dim>    &mapping,
                   const DoFHandler<dim> &dof_handler) const;

    /**
     * The parts of the mesh without a Dirichlet boundary, a $\beta$ or an
     * $\alpha$.
     */
    std::vector<FloatingPart<dim>>
    find_floating_parts(const Discretization<dim>       &discretization,
                        const DoFHandler<dim>           &dof_handler,
                        const AffineConstraints<double> &constraints,
                        const NullVectors               &null_vectors) const;

    double
    dirichlet_value(const types::boundary_id id, const Point<dim> &point) const;

    /**
     * $\beta$, which is zero under a Neumann condition.
     */
    double
    robin_coefficient(const types::boundary_id id,
                      const Point<dim>        &point) const;

    /**
     * The $\beta$ at which a Robin condition on this face is Dirichlet's to
     * eight digits.
     */
    double
    largest_robin_coefficient(
      const typename Triangulation<dim>::cell_iterator &cell,
      const unsigned int                                face_no) const;

    /**
     * Makes $u = g/\beta$ of each Robin condition whose constant $\beta$ is
     * beyond that on all faces. Returns whether there is one. All ranks must
     * call it.
     */
    bool
    hold_stiff_robin_boundaries(const Triangulation<dim> &tria);

    /**
     * $g$ of a natural condition. Inside the domain the @p normal is zero.
     */
    double
    natural_value(const types::boundary_id id,
                  const Site<dim>         &site,
                  const Tensor<1, dim>    &normal) const;

    /**
     * Whether the input gives a source or a boundary value itself.
     */
    bool
    has_given_data() const;

    /**
     * Whether no $\alpha$ or $\beta$ so far was negative, on any rank.
     */
    bool
    is_definite() const;

    /**
     * The least of zero and all values of $\alpha$ so far, on any rank.
     */
    double
    lowest_reaction() const;

    const Model<dim>                  model;
    const std::optional<Formula<dim>> exact_solution;
    std::list<Material<dim>>          materials;

    /// If positive, that many are sought in place of a solution.
    const unsigned int n_eigenvalues;

  private:
    struct Condition
    {
      std::string                 type;
      std::optional<Formula<dim>> value;
      std::optional<Formula<dim>> coefficient;
    };

    double
    robin_scale(const Site<dim> &site) const;

    std::map<types::material_id, const Material<dim> *> by_id;
    std::map<types::boundary_id, Condition>             conditions;
    Lowest                                              lowest_beta;
  };

  /**
   * Throws or warns if a floating part has a net source, beyond what @p rhs
   * differs by from @p fine_rhs.
   */
  template <int dim>
  void
  check_compatibility(const std::vector<FloatingPart<dim>> &parts,
                      const GlobalVector                   &rhs,
                      const GlobalVector                   &fine_rhs,
                      Report                               &report);
} // namespace ncfe::apps

#endif
