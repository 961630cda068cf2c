#include "../kernels/stages.h"
#include "cell_product.h"

namespace ncfe::internal
{
  CellProduct::CellProduct(std::shared_ptr<const CellDoFs> of_cells)
    : dofs(std::move(of_cells))
    , plain_chunks((dofs->n_cells() + chunk_size - 1) / chunk_size)
    , threads(plain_chunks.size(), chunk_size)
    , combined_source(dofs->n_combinations())
    , combined_result(combined_source)
  {
    const auto first_slot = [this](const std::size_t chunk) {
      return dofs->slots_of(std::min(chunk * chunk_size, dofs->n_cells()));
    };
    for (std::size_t chunk = 0; chunk < dofs->n_cells() / chunk_size; ++chunk)
      plain_chunks[chunk] = dofs->are_free(chunk * chunk_size, chunk_size);

    // The threads leave the combinations for later.
    threads.defer_conflicts(dofs->numbering.size(),
                            [&](const std::size_t chunk, const auto &work) {
                              std::for_each(first_slot(chunk),
                                            first_slot(chunk + 1),
                                            [&](const unsigned int slot) {
                                              if (dofs->is_free(slot))
                                                work(slot);
                                            });
                            });
  }



  template <typename Stored>
  void
  CellProduct::add_locally(double *const                 result,
                           const double                  factor,
                           const PackedMatrices<Stored> &matrices,
                           const double *const           source) const
  {
    const unsigned int n_entries = dofs->numbering.size();
    for (unsigned int k = 0; k < combined_source.size(); ++k)
      combined_source[k] = dofs->read(n_entries + k, source);

    static const CellProducts &kernels =
      stages_for(available_instruction_sets().back())->products();
    const ProductJob job{dofs->slots_of(0),
                         dofs->dofs_per_cell,
                         n_entries,
                         dofs->n_cells(),
                         plain_chunks.data(),
                         factor,
                         source,
                         result,
                         combined_source.data(),
                         combined_result.data(),
                         matrices.listed_entries.empty() ?
                           nullptr :
                           matrices.listed_entries.data(),
                         matrices.row_starts.data()};
    const auto multiply = [&](const std::size_t begin, const std::size_t end) {
      if constexpr (std::is_same_v<Stored, float>)
        kernels.of_floats(job, matrices.of(0), begin, end);
      else
        kernels.of_doubles(job, matrices.of(0), begin, end);
    };
    threads.run([&](unsigned int, std::size_t begin, const std::size_t end) {
      for (const std::size_t chunk : threads.deferred)
        if (chunk >= begin && chunk < end)
          multiply(std::exchange(begin, chunk + 1), chunk);
      multiply(begin, end);
    });
    for (const std::size_t chunk : threads.deferred)
      multiply(chunk, chunk + 1);

    for (unsigned int k = 0; k < combined_result.size(); ++k)
      dofs->add(n_entries + k, combined_result[k], result);
  }



  template void
  CellProduct::add_locally(double *,
                           double,
                           const PackedMatrices<float> &,
                           const double *) const;
  template void
  CellProduct::add_locally(double *,
                           double,
                           const PackedMatrices<double> &,
                           const double *) const;
} // namespace ncfe::internal
