#ifndef ncfe_source_solvers_hierarchy_h
#define ncfe_source_solvers_hierarchy_h

#include <ncfe/solvers/multigrid.h>

#include "../assembly/level_matrix.h"
#include "field_blocks.h"

namespace ncfe::internal
{
  /**
   * The levels of one block, and the V-cycle on them. All ranks must make each
   * call.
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
    std::vector<std::shared_ptr<const LevelMatrix>>
    matrices() const;

    /// Why the finest level lacks a part of the form, if it does.
    std::string defect;

  private:
    struct Levels;
    const std::unique_ptr<Levels> levels;
  };
} // namespace ncfe::internal

#endif
