#include <ncfe/base/collective.h>

#include "../kernels/stages.h"
#include "level_matrix.h"

namespace ncfe::internal
{
  namespace
  {
    template <typename Number>
    auto
    widest_product()
    {
      static const CellProducts &products =
        stages_for(available_instruction_sets().back())->products();
      if constexpr (std::is_same_v<Number, float>)
        return products.of_floats;
      else
        return products.of_doubles;
    }
  } // namespace



  template <typename Number>
  LevelMatrix<Number>::LevelMatrix(std::shared_ptr<const CellDoFs> of_cells,
                                   PackedMatrices<Number>          packed)
    : dofs(std::move(of_cells))
    , matrices(std::move(packed))
    , threads(matrices.n_chunks, chunk_size)
    , is_plain(matrices.n_chunks)
    , combined_source(dofs->n_combinations())
    , combined_result(combined_source)
  {
    const auto for_each_slot = [this](const std::size_t chunk,
                                      const auto       &work) {
      std::for_each(dofs->slots_of(chunk * chunk_size),
                    dofs->slots_of(
                      std::min(dofs->n_cells(), (chunk + 1) * chunk_size)),
                    work);
    };
    threads.defer_conflicts(dofs->numbering.size(),
                            [&](const std::size_t chunk, const auto &work) {
                              for_each_slot(chunk, [&](const auto slot) {
                                if (dofs->is_free(slot))
                                  work(slot);
                              });
                            });

    GhostedVector<float> uses = dofs->numbering.make_vector<float>();
    for (std::size_t chunk = 0; chunk < matrices.n_chunks; ++chunk)
      {
        bool are_free = (chunk + 1) * chunk_size <= dofs->n_cells();
        for_each_slot(chunk, [&, marks = uses.begin()](const auto slot) {
          are_free &= dofs->is_free(slot);
          dofs->for_each_term(slot, [&](const unsigned int entry, double) {
            marks[entry] = 1;
          });
        });
        is_plain[chunk] = are_free;
      }
    uses.compress(VectorOperation::add);
    for (const float &mark : uses)
      if (mark == 0)
        unused_entries.push_back(&mark - uses.begin());
  }



  template <typename Number>
  LevelMatrix<Number>::LevelMatrix(const LevelMatrix<double> &other,
                                   const double               factor)
    : dofs(other.dofs)
    , matrices(other.matrices, factor)
    , unused_entries(other.unused_entries)
    , threads(other.threads)
    , is_plain(other.is_plain)
    , combined_source(dofs->n_combinations())
    , combined_result(combined_source)
  {}



  template <typename Number>
  void
  LevelMatrix<Number>::add_local_product(Number *const       result,
                                         const Number        factor,
                                         const Number *const source) const
  {
    const unsigned int n_entries = dofs->numbering.size();
    for (unsigned int k = 0; k < combined_source.size(); ++k)
      combined_source[k] = dofs->read(n_entries + k, source);

    const ProductJob<Number> job{matrices.of(0),
                                 dofs->slots_of(0),
                                 dofs->dofs_per_cell,
                                 n_entries,
                                 dofs->n_cells(),
                                 is_plain.data(),
                                 factor,
                                 source,
                                 result,
                                 combined_source.data(),
                                 combined_result.data()};
    const auto               multiply = widest_product<Number>();
    threads.run([&](unsigned int, std::size_t begin, const std::size_t end) {
      for (const std::size_t chunk : threads.deferred)
        if (chunk >= begin && chunk < end)
          multiply(job, std::exchange(begin, chunk + 1), chunk);
      multiply(job, begin, end);
    });
    for (const std::size_t chunk : threads.deferred)
      multiply(job, chunk, chunk + 1);

    for (unsigned int k = 0; k < combined_result.size(); ++k)
      dofs->add(n_entries + k, combined_result[k], result);
  }



  template <typename Number>
  void
  LevelMatrix<Number>::add_product(GhostedVector<Number>       &result,
                                   const Number                 factor,
                                   const GhostedVector<Number> &source) const
  {
    result.zero_out_ghost_values();
    source.update_ghost_values();
    add_local_product(result.begin(), factor, source.begin());
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
  }



  template <typename Number>
  void
  LevelMatrix<Number>::require_owned_size(const std::size_t size) const
  {
    AssertThrow(
      size == dofs->numbering.n_owned(),
      ExcMessage(
        "The vectors must hold the locally owned DoFs, and no ghost entries."));
  }



  template <typename Number>
  void
  LevelMatrix<Number>::apply(const ArrayView<Number>       &result,
                             const ArrayView<const Number> &source) const
  {
    require_owned_size(result.size());
    require_owned_size(source.size());
    const Number *from = source.data();
    if (dofs->numbering.get_partitioner().n_mpi_processes() == 1 &&
        result.data() != from)
      {
        std::fill(result.begin(), result.end(), Number());
        add_local_product(result.data(), 1, from);
      }
    else
      {
        if (ghosted_source.size() == 0)
          ghosted_result = ghosted_source = make_vector();
        std::copy(source.begin(), source.end(), ghosted_source.begin());
        from           = ghosted_source.begin();
        ghosted_result = 0;
        add_product(ghosted_result, 1, ghosted_source);
        std::copy(ghosted_result.begin(), ghosted_result.end(), result.begin());
      }
    for (const unsigned int entry : unused_entries)
      result[entry] = from[entry];
  }



  template <typename Number>
  GhostedVector<Number>
  LevelMatrix<Number>::finish_diagonal(GhostedVector<Number> sums) const
  {
    sums.compress(VectorOperation::add);
    for (const unsigned int entry : unused_entries)
      sums.local_element(entry) = 1;
    return sums;
  }



  template <typename Number>
  GhostedVector<Number>
  LevelMatrix<Number>::diagonal() const
  {
    GhostedVector<Number> vector = make_vector();
    Number *const         sums   = vector.begin();
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      for (unsigned int i = 0; i < matrices.size; ++i)
        if (const unsigned int *const slots = dofs->slots_of(cell);
            is_plain[cell / chunk_size])
          sums[slots[i]] += matrices(cell, i, i);
        else
          dofs->for_each_term(slots[i], [&](const auto row, const double a) {
            for (unsigned int j = 0; j < matrices.size; ++j)
              dofs->for_each_term(slots[j],
                                  [&](const auto column, const double b) {
                                    if (row == column)
                                      sums[row] += a * b * matrices(cell, i, j);
                                  });
          });
    return finish_diagonal(std::move(vector));
  }



  template <typename Number>
  GhostedVector<Number>
  LevelMatrix<Number>::dominant_diagonal(const bool is_scaled) const
  {
    using Row                    = std::array<Number, chunk_size>;
    const unsigned int    n      = matrices.size;
    GhostedVector<Number> vector = make_vector();
    Number *const         totals = vector.begin();
    std::vector<Row>      weights(n), sums(n);
    for (std::size_t first = 0; first < dofs->n_cells(); first += chunk_size)
      {
        const auto row = [&](const unsigned int i, const unsigned int j) {
          return matrices.of(first) + packed_index(i, j) * chunk_size;
        };
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int lane = 0; lane < chunk_size; ++lane)
            {
              const Number entry = std::abs(row(i, i)[lane]);
              weights[i][lane] =
                1 / std::sqrt(is_scaled && entry > 0 ? entry : Number(1));
            }
        for (unsigned int i = 0; i < n; ++i)
          {
            Row sum{};
            for (unsigned int j = 0; j < n; ++j)
              for (unsigned int lane = 0; lane < chunk_size; ++lane)
                sum[lane] += std::abs(row(i, j)[lane]) * weights[j][lane];
            for (unsigned int lane = 0; lane < chunk_size; ++lane)
              sums[i][lane] = sum[lane] / weights[i][lane];
          }

        const std::size_t end = std::min(first + chunk_size, dofs->n_cells());
        for (std::size_t cell = first; cell < end; ++cell)
          for (unsigned int i = 0; i < n; ++i)
            {
              // The square of a combination obeys Cauchy's inequality.
              const unsigned int slot  = dofs->slots_of(cell)[i];
              Number             bound = 0;
              dofs->for_each_term(slot, [&](auto, const Number weight) {
                bound += std::abs(weight) * sums[i][cell - first];
              });
              dofs->for_each_term(slot, [&](const auto k, const Number weight) {
                totals[k] += std::abs(weight) * bound;
              });
            }
      }
    return finish_diagonal(std::move(vector));
  }



  template <typename Number>
  std::size_t
  LevelMatrix<Number>::memory_consumption() const
  {
    return matrices.memory_consumption() +
           2 * sizeof(Number) *
             (ghosted_source.locally_owned_size() + combined_source.size()) +
           sizeof(unsigned int) * (dofs->n_cells() * dofs->dofs_per_cell +
                                   unused_entries.capacity());
  }



  template class LevelMatrix<float>;
  template class LevelMatrix<double>;
} // namespace ncfe::internal
