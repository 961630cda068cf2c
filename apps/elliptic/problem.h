#ifndef ncfe_elliptic_problem_h
#define ncfe_elliptic_problem_h

#include <deal.II/base/tensor.h>
#include <deal.II/grid/tria.h>

#include <ncfe/base/coefficient.h>

#include <atomic>
#include <optional>

#include "../common/boundary_sections.h"
#include "../common/formula.h"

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

    Problem(const Parameters                   &parameters,
            const std::vector<BoundarySection> &sections);

    Coefficient<dim>
    diffusion() const;

    Coefficient<dim>
    reaction() const;

    Coefficient<dim>
    source() const;

    /**
     * Throws unless it is symmetric and positive definite.
     */
    Tensor<2, dim>
    diffusion_at(const Point<dim> &point) const;

    double
    reaction_at(const Point<dim> &point) const;

    double
    source_at(const Point<dim> &point) const;

    bool
    is_dirichlet(const types::boundary_id id) const;

    /**
     * Whether the condition is Neumann's or Robin's.
     */
    bool
    is_natural(const types::boundary_id id) const;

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
                  const Point<dim>        &point,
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

    const std::optional<Formula<dim>> exact_solution;

    /// If positive, that many are sought in place of a solution.
    const unsigned int n_eigenvalues;

  private:
    struct Condition
    {
      std::string                 type;
      std::optional<Formula<dim>> value;
      std::optional<Formula<dim>> coefficient;
    };



    /// One entry, or all of the tensor, row by row.
    const std::vector<Formula<dim>>         kappa;
    const Formula<dim>                      alpha;
    const std::optional<Formula<dim>>       given_source;
    std::map<types::boundary_id, Condition> conditions;
    mutable std::atomic<double>             lowest_alpha = 0, lowest_beta = 0;
  };
} // namespace ncfe::apps

#endif
