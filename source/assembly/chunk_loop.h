#ifndef ncfe_source_assembly_chunk_loop_h
#define ncfe_source_assembly_chunk_loop_h

#include "integrator.h"

namespace ncfe::internal
{
  /**
   * Integrates items of a pass, and calls @p take with each chunk, the lanes
   * that are done, and the rows of the blocks. Items with a curved cell wait
   * for chunks of their own, so that the others keep their speed.
   */
  template <int dim>
  class ChunkLoop
  {
  public:
    using Take = std::function<void(const Chunk &, LaneMask, const ChunkRow *)>;

    ChunkLoop(const Pass<dim> &pass, Take take, Prefetch prefetch = {});

    void
    add(const unsigned int item)
    {
      Queue &queue = queues[is_curved(item)];
      Chunk &chunk = queue.chunk;
      if (chunk.size > 0 &&
          pass.items.group(item) != pass.items.group(chunk.items[0]))
        flush(queue);
      chunk.items[chunk.size++] = item;
      if (chunk.size == chunk_size)
        flush(queue);
    }

    void
    add(std::size_t begin, const std::size_t end);

    /**
     * Must follow the last add().
     */
    void
    flush();

    /**
     * Whether some table of every straight item, or of every curved one, goes
     * through FEValues.
     */
    bool
    uses_fe_values() const
    {
      return std::any_of(queues.begin(), queues.end(), [](const Queue &queue) {
        return queue.integrator && queue.integrator->uses_fe_values();
      });
    }

  private:
    struct Queue
    {
      Chunk chunk;

      /// The second takes the items that the kernels fail on.
      std::optional<Integrator<dim>> integrator, fallback;
    };

    bool
    is_curved(const unsigned int item) const
    {
      return bends && (bends->is_curved(pass.items.cell(item, 0)) ||
                       bends->is_curved(
                         pass.items.cell(item, pass.items.n_sides() - 1)));
    }

    void
    flush(Queue &queue);

    const Pass<dim> pass;
    const Take      take;
    const Prefetch  prefetch;

    /// Null if all cells are straight.
    const CellBends<dim> *const bends;

    /// For straight items, and for curved ones.
    std::array<Queue, 2> queues;
  };
} // namespace ncfe::internal

#endif
