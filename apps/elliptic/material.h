#ifndef ncfe_elliptic_material_h
#define ncfe_elliptic_material_h

#include <atomic>

#include "../common/formula/formula.h"
#include "../common/input/material_sections.h"
#include "../common/setup/model.h"

namespace ncfe::apps
{
  /**
   * The least of zero and some numbers, which several threads may note.
   */
  class Lowest
  {
  public:
    double
    note(const double value) const
    {
      for (double known = lowest;
           value < known && !lowest.compare_exchange_weak(known, value);)
        ;
      return value;
    }

    double
    on_any_rank() const
    {
      return Utilities::MPI::min(lowest.load(), MPI_COMM_WORLD);
    }

  private:
    mutable std::atomic<double> lowest = 0;
  };



  /**
   * $\kappa$, $\alpha$ and $f$ on the cells of one section.
   */
  template <int dim>
  class Material
  {
  public:
    Material(const Parameters                  &parameters,
             const MaterialSection             &section,
             const Model<dim>                  &model,
             const std::optional<Formula<dim>> &exact_solution);

    /**
     * @name With the weight of the model
     * @{
     */
    Coefficient<dim>
    diffusion() const;

    Coefficient<dim>
    reaction() const;

    Coefficient<dim>
    source() const;
    /** @} */

    /**
     * Throws unless it is symmetric and positive definite.
     */
    Tensor<2, dim>
    diffusion_at(const Point<dim> &point) const;

    double
    reaction_at(const Point<dim> &point) const
    {
      return lowest_reaction.note(alpha(point));
    }

    const std::set<types::material_id> ids;
    const std::optional<Formula<dim>>  given_source;
    Lowest                             lowest_reaction;

  private:
    template <typename Field>
    Coefficient<dim>
    weighted(const bool is_constant, const Field &field) const;

    double
    source_at(const Point<dim> &point) const;

    const Model<dim>                  &model;
    const std::optional<Formula<dim>> &exact_solution;

    /// One entry, or all of the tensor, row by row.
    const std::vector<Formula<dim>> kappa;
    const Formula<dim>              alpha;
  };
} // namespace ncfe::apps

#endif
