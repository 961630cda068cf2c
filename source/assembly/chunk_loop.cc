#include <numeric>

#include "chunk_loop.h"

namespace ncfe::internal
{
  template <int dim>
  ChunkLoop<dim>::ChunkLoop(const Pass<dim> &pass, Take take, Prefetch prefetch)
    : pass(pass)
    , take(std::move(take))
    , prefetch(std::move(prefetch))
    , bends(pass.integration.has_curved_cells() ? pass.integration.bends :
                                                  nullptr)
  {
    queues[0].integrator.emplace(pass,
                                 Path{pass.integration.has_kernels(), false});
  }



  template <int dim>
  void
  ChunkLoop<dim>::add(std::size_t begin, const std::size_t end)
  {
    for (Chunk &chunk = queues[0].chunk; chunk.size == 0 && !pass.items.faces &&
                                         !bends && begin + chunk_size <= end;
         begin += chunk_size)
      {
        chunk.size = chunk_size;
        std::iota(chunk.items.begin(), chunk.items.end(), begin);
        flush(queues[0]);
      }
    for (; begin < end; ++begin)
      add(begin);
  }



  template <int dim>
  void
  ChunkLoop<dim>::flush()
  {
    for (Queue &queue : queues)
      flush(queue);
  }



  template <int dim>
  void
  ChunkLoop<dim>::flush(Queue &queue)
  {
    Chunk     &chunk = queue.chunk;
    const auto run   = [&](std::optional<Integrator<dim>> &chosen,
                         const bool                      uses_kernels) {
      if (chunk.size == 0)
        return;
      if (!chosen)
        chosen.emplace(pass, Path{uses_kernels, &queue != queues.data()});

      std::fill(chunk.items.begin() + chunk.size,
                chunk.items.end(),
                chunk.items[0]);
      const auto [done, failed] = chosen->integrate(chunk, prefetch);
      take(chunk, done, chosen->rows());
      chunk.size = 0;
      for_each_lane(failed, [&chunk](const unsigned int lane) {
        chunk.items[chunk.size++] = chunk.items[lane];
      });
    };

    // Curved hexahedra have no kernels.
    run(queue.integrator, dim == 2);
    run(queue.fallback, false);
  }



  template class ChunkLoop<2>;
  template class ChunkLoop<3>;
} // namespace ncfe::internal
