#ifndef ncfe_source_solvers_hierarchy_h
#define ncfe_source_solvers_hierarchy_h

#include <ncfe/solvers/multigrid.h>

#include "../assembly/level_matrix.h"
#include "field_blocks.h"

namespace ncfe::internal
{
  class VCycle;

  /**
   * Chooses the levels of one block, their smoothers and their precision. An
   * element that PreconditionMultigrid does not support gets algebraic levels
   * alone. All ranks must make each call.
   */
  class Hierarchy
  {
  public:
    template <int dim>
    Hierarchy(const CellOperator<dim>                     &form,
              const FieldBlock<dim>                       &block,
              const PreconditionMultigrid::AdditionalData &data);

    ~Hierarchy();

    /**
     * Takes the owned entries.
     */
    void
    cycle(double *result, const double *source) const;

    /**
     * From the coarsest on.
     */
    std::vector<types::global_dof_index>
    sizes() const;

    /// Why #matrix lacks a part of the form, if it does.
    std::string defect;

    /// That of the finest level.
    std::shared_ptr<const LevelMatrix> matrix;

  private:
    std::unique_ptr<const VCycle> levels;
  };
} // namespace ncfe::internal

#endif
