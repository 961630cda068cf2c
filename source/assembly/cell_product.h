#ifndef ncfe_source_assembly_cell_product_h
#define ncfe_source_assembly_cell_product_h

#include <ncfe/base/threads.h>

#include "cell_dofs.h"
#include "packed_matrices.h"

namespace ncfe::internal
{
  /**
   * Multiplies vectors by a sum of cell matrices, in SIMD lanes and threads.
   * All ranks must make each call.
   */
  class CellProduct
  {
  public:
    explicit CellProduct(std::shared_ptr<const CellDoFs> dofs);

    /**
     * Adds a multiple of the product. It computes in double precision, however
     * the @p matrices are stored.
     */
    template <typename Stored>
    void
    add(LevelVector                  &result,
        const double                  factor,
        const PackedMatrices<Stored> &matrices,
        const LevelVector            &source) const
    {
      result.zero_out_ghost_values();
      source.update_ghost_values();
      add_locally(result.begin(), factor, matrices, source.begin());
      source.zero_out_ghost_values();
      result.compress(VectorOperation::add);
    }

    /**
     * The same without an exchange. Both arrays have the ghost entries.
     */
    template <typename Stored>
    void
    add_locally(double                       *result,
                const double                  factor,
                const PackedMatrices<Stored> &matrices,
                const double                 *source) const;

    /**
     * Whether a cell's chunk is full, and all DoFs in it are free.
     */
    bool
    is_plain(const std::size_t cell) const
    {
      return plain_chunks[cell / chunk_size];
    }

  private:
    const std::shared_ptr<const CellDoFs> dofs;

    /// These two go by chunks.
    std::vector<unsigned char> plain_chunks;
    ThreadPlan                 threads;

    mutable std::vector<double> combined_source, combined_result;
  };
} // namespace ncfe::internal

#endif
