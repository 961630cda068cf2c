#include <ncfe/base/collective.h>

#include "level_matrix.h"

namespace ncfe::internal
{
  LevelMatrix::LevelMatrix(std::shared_ptr<const CellDoFs> of_cells,
                           PackedMatrices<double>          packed)
    : dofs(std::move(of_cells))
    , matrices(std::move(packed))
    , product(dofs)
  {
    const LevelVector uses = dofs->mark_entries();
    for (const double &mark : uses)
      if (mark == 0)
        unused_entries.push_back(&mark - uses.begin());
  }



  void
  LevelMatrix::require_owned_size(const std::size_t size) const
  {
    AssertThrow(
      size == dofs->numbering.n_owned(),
      ExcMessage(
        "The vectors must hold the locally owned DoFs, and no ghost entries."));
  }



  void
  LevelMatrix::apply(const ArrayView<double>       &result,
                     const ArrayView<const double> &source) const
  {
    require_owned_size(result.size());
    require_owned_size(source.size());
    const double *from = source.data();
    if (dofs->numbering.get_partitioner().n_mpi_processes() == 1 &&
        result.data() != from)
      {
        std::fill(result.begin(), result.end(), 0.);
        product.add_locally(result.data(), 1, matrices, from);
      }
    else
      {
        if (ghosted_source.size() == 0)
          ghosted_result = ghosted_source = make_vector();
        std::copy(source.begin(), source.end(), ghosted_source.begin());
        from           = ghosted_source.begin();
        ghosted_result = 0;
        product.add(ghosted_result, 1, matrices, ghosted_source);
        std::copy(ghosted_result.begin(), ghosted_result.end(), result.begin());
      }
    for (const unsigned int entry : unused_entries)
      result[entry] = from[entry];
  }



  LevelVector
  LevelMatrix::finish_diagonal(LevelVector sums) const
  {
    sums.compress(VectorOperation::add);
    for (const unsigned int entry : unused_entries)
      sums.local_element(entry) = 1;
    return sums;
  }



  LevelVector
  LevelMatrix::diagonal() const
  {
    LevelVector   vector = make_vector();
    double *const sums   = vector.begin();
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      for (unsigned int i = 0; i < matrices.size; ++i)
        if (const unsigned int *const slots = dofs->slots_of(cell);
            product.is_plain(cell))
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



  LevelVector
  LevelMatrix::dominant_diagonal(const bool is_scaled) const
  {
    using Row                 = std::array<double, chunk_size>;
    const unsigned int n      = matrices.size;
    LevelVector        vector = make_vector();
    double *const      totals = vector.begin();
    std::vector<Row>   weights(n), sums(n);
    for (std::size_t first = 0; first < dofs->n_cells(); first += chunk_size)
      {
        const auto row = [&](const unsigned int i, const unsigned int j) {
          return matrices.of(first) + packed_index(i, j) * chunk_size;
        };
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int lane = 0; lane < chunk_size; ++lane)
            {
              const double entry = std::abs(row(i, i)[lane]);
              weights[i][lane] =
                1 / std::sqrt(is_scaled && entry > 0 ? entry : 1.);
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
              double             bound = 0;
              dofs->for_each_term(slot, [&](auto, const double weight) {
                bound += std::abs(weight) * sums[i][cell - first];
              });
              dofs->for_each_term(slot, [&](const auto k, const double weight) {
                totals[k] += std::abs(weight) * bound;
              });
            }
      }
    return finish_diagonal(std::move(vector));
  }



  std::size_t
  LevelMatrix::memory_consumption() const
  {
    return matrices.memory_consumption() +
           2 * sizeof(double) *
             (ghosted_source.locally_owned_size() + dofs->n_combinations()) +
           sizeof(unsigned int) * (dofs->n_cells() * dofs->dofs_per_cell +
                                   unused_entries.capacity());
  }
} // namespace ncfe::internal
