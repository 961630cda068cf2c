#ifndef ncfe_source_solvers_field_blocks_h
#define ncfe_source_solvers_field_blocks_h

#include <ncfe/assembly/cell_operator.h>

#include "../assembly/cell_layout.h"

namespace ncfe::internal
{
  /**
   * Where a block's unknowns are among the owned entries of the system, for
   * each component that has this block. None means that it is the system.
   */
  using BlockPositions = std::vector<std::vector<unsigned int>>;

  /**
   * A diagonal block of a system, with a numbering of its own.
   */
  template <int dim>
  struct FieldBlock
  {
    ComponentRange                      components;
    std::unique_ptr<FiniteElement<dim>> fe;
    std::shared_ptr<const CellDoFs>     dofs;
    BlockPositions                      positions;
  };

  /**
   * One block per component where neither the form nor the constraints couple
   * them, and else one for all. Equal ones exist once. All ranks must call
   * this.
   */
  template <int dim>
  std::vector<FieldBlock<dim>>
  split_field(const CellOperator<dim> &form, const ComponentRange field);



  /**
   * Applies an operator to each block of a vector, and sets the rest to zero.
   */
  class BlockwiseOperator
  {
  public:
    /**
     * Takes the result and the source.
     */
    using Apply = std::function<void(double *, const double *)>;

    explicit BlockwiseOperator(const std::size_t n_owned = 0)
      : n_owned(n_owned)
    {}

    void
    add(BlockPositions positions, Apply apply)
    {
      blocks.emplace_back(std::move(positions), std::move(apply));
    }

    void
    vmult(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

  private:
    std::size_t                                   n_owned;
    std::vector<std::pair<BlockPositions, Apply>> blocks;
    mutable std::vector<double>                   input, output, copy;
  };
} // namespace ncfe::internal

#endif
