#ifndef ncfe_source_solvers_v_cycle_h
#define ncfe_source_solvers_v_cycle_h

#include <list>

#include "chebyshev.h"
#include "condensation.h"
#include "level_transfer.h"
#include "subspace_correction.h"

namespace ncfe::internal
{
  /**
   * Levels of cell matrices, and the cycle on them. It is built from the finest
   * level down. All ranks must make each call.
   */
  class VCycle
  {
  public:
    using Matrix = std::shared_ptr<const LevelMatrix>;

    /**
     * The DoFs of each cell from @p n_kept on are condensed.
     */
    VCycle(const Matrix &finest, const unsigned int n_kept);

    const Matrix &
    get_coarsest() const
    {
      return coarsest;
    }

    /**
     * @name For the coarsest level so far
     * @{
     */
    void
    add_smoother(const Chebyshev::Settings settings);

    /**
     * See SubspaceCorrection. Several are applied to the same residual.
     */
    void
    add_correction(SubspaceBasis                     basis,
                   const types::global_dof_index     largest_direct,
                   const std::vector<SubspaceBasis> &given = {});

    /**
     * The level above it needs a smoother.
     */
    void
    add_level(const Matrix &matrix, const FamilyMatrices &families);
    /** @} */

    /**
     * Solves within a subspace of the finest level before and after the cycle.
     * Call this first.
     */
    void
    add_exact_block(SubspaceBasis basis);

    /**
     * See Chebyshev::round_matrix().
     */
    void
    round_matrices(const double scale);

    /**
     * Frees what only the calls above need.
     */
    void
    close()
    {
      coarsest.reset();
    }

    /**
     * Takes the owned entries.
     */
    void
    apply(double *result, const double *source) const;

    /**
     * From the coarsest on.
     */
    std::vector<types::global_dof_index>
    sizes() const;

    /**
     * A rough estimate of the norm of the finest matrix's inverse.
     */
    double
    compliance() const;

  private:
    struct Stage
    {
      std::shared_ptr<const CellDoFs> dofs;
      std::optional<Chebyshev>        smoother;

      /// From the next coarser stage. The last one has corrections instead.
      std::optional<LevelTransfer>  transfer;
      std::list<SubspaceCorrection> corrections;

      mutable LevelVector solution, residual, update;
    };

    void
    add_stage(const Matrix &matrix);

    /**
     * Solves for the stage's residual.
     */
    void
    cycle(const unsigned int stage) const;

    void
    cycle_around_block() const;

    std::deque<Stage>                 stages;
    Matrix                            coarsest;
    std::vector<unsigned int>         unused_entries;
    std::optional<Condensation>       condensation;
    std::optional<SubspaceCorrection> block;
    mutable LevelVector               of_block;
  };
} // namespace ncfe::internal

#endif
