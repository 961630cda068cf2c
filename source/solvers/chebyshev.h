#ifndef ncfe_source_solvers_chebyshev_h
#define ncfe_source_solvers_chebyshev_h

#include <optional>

#include "../assembly/level_matrix.h"

namespace ncfe::internal
{
  /**
   * A level's smoother, with the Chebyshev polynomials of the fourth kind
   * (Lottes, 2023). They need no lower end of the spectrum, and damp the upper
   * one ever more with the degree. Unlike PreconditionChebyshev it carries the
   * residual along, so a step is one pass over the cells and one over the
   * vectors, and the coarse correction needs no product of its own. All ranks
   * must make each call.
   */
  class Chebyshev
  {
  public:
    struct Settings
    {
      unsigned int degree;

      /// Whether the dominant diagonal is so loose a bound that an estimate of
      /// the largest eigenvalue pays.
      bool estimates;
    };

    Chebyshev(std::shared_ptr<const LevelMatrix> matrix,
              const Settings                     settings);

    /**
     * From now on it keeps the matrix in single precision, which saves half the
     * memory traffic. The smoother stays an exactly linear map, as GMRES needs.
     * Times the @p scale, the entries must be within that range.
     */
    void
    round_matrix(const double scale);

    void
    subtract_product(LevelVector &residual, const LevelVector &update) const;

    /**
     * Starts from zero, and turns the right-hand side into the residual. It
     * overwrites @p update.
     */
    void
    start(LevelVector &solution,
          LevelVector &residual,
          LevelVector &update) const;

    /**
     * Adds the @p update, and smooths. The residual is then out of date, unless
     * the product with the new @p update is taken from it.
     */
    void
    resume(LevelVector &solution,
           LevelVector &residual,
           LevelVector &update) const;

  private:
    double
    estimate_largest_eigenvalue(const unsigned int n_steps) const;

    /**
     * All but the first.
     */
    void
    take_later_steps(LevelVector &solution,
                     LevelVector &residual,
                     LevelVector &update) const;

    template <typename Work>
    void
    for_each_entry(const Work &work) const;

    /**
     * The new update is #momentum times the old one, plus #weight times the
     * scaled residual.
     */
    struct Step
    {
      double momentum, weight;
    };

    /// One of the two.
    std::shared_ptr<const LevelMatrix>   exact;
    std::optional<PackedMatrices<float>> rounded;
    double                               scale_of_rounded = 1;

    const CellProduct product;
    LevelVector       inverse_diagonal;
    std::vector<Step> steps;
    const ThreadPlan  threads;
  };
} // namespace ncfe::internal

#endif
