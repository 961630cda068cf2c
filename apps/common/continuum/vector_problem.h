#ifndef ncfe_common_vector_problem_h
#define ncfe_common_vector_problem_h

#include <ncfe/grid/supports.h>
#include <ncfe/numerics/system_error_estimator.h>

#include "../formula/formula.h"
#include "../setup/model.h"

namespace ncfe::apps
{
  /**
   * The data of $\partial_t u + \theta\,(u\cdot\nabla)u - \nabla\cdot\sigma =
   * f$ for a StressLaw, with $u$ or $\sigma n$ given on the boundary. Data that
   * the input leaves out follow from the exact solution, or are zero without
   * one.
   */
  template <int dim>
  class VectorProblem
  {
  public:
    using Law = StressLaw<Jet<dim, 1>>;

    /**
     * The two words are the names of the boundary types.
     */
    static void
    declare_parameters(Parameters        &parameters,
                       const std::string &prescribed,
                       const std::string &natural);

    virtual ~VectorProblem() = default;

    /**
     * The derivatives are zero unless they are asked for.
     */
    virtual Law
    law_at(const types::material_id material,
           const Point<dim>        &point,
           const bool               with_derivatives = false) const = 0;

    /**
     * The law as the discrete problem has it. In an elastic body a pressure
     * takes over $\lambda$. For a discontinuous one, that projects the
     * divergence cell by cell. A small or negative $\lambda$ has no use as a
     * divisor, so the law keeps a remainder.
     */
    Law
    discrete_law(const Site<dim>          &site,
                 const FiniteElement<dim> &fe,
                 const bool                with_derivatives = false) const;

    Tensor<1, dim>
    source_at(const Site<dim> &site) const;

    bool
    has_constant_source() const;

    /**
     * Whether it may be other than zero.
     */
    bool
    has_source() const
    {
      return !has_constant_source() || source_at({}).norm() > 0;
    }

    struct Condition
    {
      bool is_periodic, slips;

      /// The others have a given traction.
      std::bitset<dim> prescribed;

      /// Of the prescribed components.
      std::vector<Formula<dim>> value;

      std::vector<Formula<dim>>   traction;
      std::optional<Formula<dim>> pressure;

      bool
      has_traction() const
      {
        return !is_periodic && !slips && !prescribed.all();
      }

      Tensor<1, dim>
      value_at(const Point<dim> &point) const
      {
        return vector_at(value, point);
      }
    };

    /**
     * There the traction has no part of $\nabla u^T$, whatever the law.
     */
    bool
    is_outflow(const Condition &condition) const
    {
      return is_incompressible && condition.has_traction() &&
             condition.prescribed.none();
    }

    /**
     * It is zero in the prescribed components.
     */
    Tensor<1, dim>
    traction_at(const Condition &condition, const Site<dim> &site) const;

    /**
     * All ranks must call it.
     */
    Supports<dim>
    supports_on(const Triangulation<dim> &tria) const;

    FieldJets<dim>
    exact_at(const Point<dim> &point) const;

    std::map<types::boundary_id, Condition> conditions;

    /// Whether $\nabla\cdot u = 0$ holds, and $p$ is an unknown of its own.
    const bool is_incompressible;

    /// $\theta$, which is zero or one.
    const double convection;

    const Model<dim> model;

    /// Empty if there is none. An incompressible problem adds the pressure.
    const std::vector<Formula<dim>> exact_solution;

    /// Whether the input gives values on the boundary itself.
    bool has_given_values = false;

  protected:
    VectorProblem(const Parameters                   &parameters,
                  const std::vector<BoundarySection> &sections,
                  const std::string                  &prescribed,
                  const bool                          is_incompressible,
                  const bool                          has_convection,
                  const Model<dim>                   &model = {});

    /**
     * Throws unless the value is positive.
     */
    static Jet<dim, 1>
    positive_jet(const Formula<dim> &formula,
                 const Point<dim>   &point,
                 const bool          with_derivatives);

  private:
    static Tensor<1, dim>
    vector_at(const std::vector<Formula<dim>> &formulas,
              const Point<dim>                &point);

    const std::vector<Formula<dim>> given_source;
  };
} // namespace ncfe::apps

#endif
