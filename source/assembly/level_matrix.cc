#include <ncfe/base/collective.h>

#ifdef DEAL_II_WITH_TRILINOS
#  include <Epetra_FECrsMatrix.h>
#endif

#include "level_matrix.h"

namespace ncfe::internal
{
  namespace
  {
    template <unsigned int fixed_size>
    [[gnu::always_inline]] inline void
    apply_cell_matrix(const CellDoFs     &dofs,
                      const std::size_t   cell,
                      const double       *matrix,
                      const double *const source,
                      double *const       result)
    {
      const unsigned int n = fixed_size > 0 ? fixed_size : dofs.dofs_per_cell;
      auto               x = make_cell_vector<fixed_size>(n), y = x;
      const unsigned int *const slots = dofs.slots_of(cell);
      matrix += cell * packed_index(n, 0);

      // The hardware does not read far enough ahead, across pages.
      for (unsigned int k = 0; k < packed_index(n, 0); k += 8)
        __builtin_prefetch(matrix + 256 + k);
      __builtin_prefetch(slots + 256);

#pragma GCC unroll 8
      for (unsigned int i = 0; i < n; ++i)
        x[i] = dofs.read(slots[i], source);
#pragma GCC unroll 8
      for (unsigned int i = 0; i < n; ++i)
        {
          y[i] = matrix[i] * x[i];
#pragma GCC unroll 8
          for (unsigned int j = 0; j < i; ++j)
            {
              y[i] += matrix[j] * x[j];
              y[j] += matrix[j] * x[i];
            }
          matrix += i + 1;
        }
#pragma GCC unroll 8
      for (unsigned int i = 0; i < n; ++i)
        dofs.add(slots[i], y[i], result);
    }
  } // namespace



  LevelMatrix::LevelMatrix(std::shared_ptr<const CellDoFs> of_cells,
                           std::vector<double>             packed)
    : dofs(std::move(of_cells))
    , packed(std::move(packed))
    , threads(dofs->n_cells())
  {
    const auto for_each_entry = [this](const std::size_t cell,
                                       const auto       &work) {
      for (unsigned int i = 0; i < dofs->dofs_per_cell; ++i)
        dofs->for_each_term(dofs->slots_of(cell)[i],
                            [&](const unsigned int entry, double) {
                              work(entry);
                            });
    };
    threads.defer_conflicts(dofs->numbering.size(), for_each_entry);

    LevelVector uses = dofs->numbering.make_vector();
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      for_each_entry(cell, [&](const unsigned int entry) {
        uses.local_element(entry) = 1;
      });
    uses.compress(VectorOperation::add);
    for (unsigned int entry = 0; entry < uses.locally_owned_size(); ++entry)
      if (uses.local_element(entry) == 0)
        unused_entries.push_back(entry);
  }



  void
  LevelMatrix::multiply(double *const result, const double *const source) const
  {
    std::fill_n(result, dofs->numbering.size(), 0.);
    with_fixed_size(dofs->dofs_per_cell, [&](const auto size) {
      threads.run(
        [&](unsigned int, const std::size_t begin, const std::size_t end) {
          for (std::size_t cell = begin; cell < end; ++cell)
            if (!threads.is_deferred(cell))
              apply_cell_matrix<decltype(size)::value>(
                *dofs, cell, packed.data(), source, result);
        });
      for (const std::size_t cell : threads.deferred)
        apply_cell_matrix<size()>(*dofs, cell, packed.data(), source, result);
    });
    for (const unsigned int entry : unused_entries)
      result[entry] = source[entry];
  }



  void
  LevelMatrix::vmult(LevelVector &result, const LevelVector &source) const
  {
    result.zero_out_ghost_values();
    source.update_ghost_values();
    multiply(result.begin(), source.begin());
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
  }



  void
  LevelMatrix::require_owned_size(const std::size_t size) const
  {
    AssertThrow(
      size == dofs->numbering.get_partitioner().locally_owned_size(),
      ExcMessage(
        "The vectors must hold the locally owned DoFs, and no ghost entries."));
  }



  void
  LevelMatrix::apply(const ArrayView<double>       &result,
                     const ArrayView<const double> &source) const
  {
    require_owned_size(result.size());
    require_owned_size(source.size());
    if (dofs->numbering.get_partitioner().n_mpi_processes() == 1 &&
        result.data() != source.data())
      return multiply(result.data(), source.data());

    if (ghosted_source.size() == 0)
      ghosted_result = ghosted_source = dofs->numbering.make_vector();
    std::copy(source.begin(), source.end(), ghosted_source.begin());
    vmult(ghosted_result, ghosted_source);
    std::copy(ghosted_result.begin(), ghosted_result.end(), result.begin());
  }



  template <typename Work>
  void
  LevelMatrix::for_each_cell(const Work &work) const
  {
    const unsigned int n = dofs->dofs_per_cell;
    std::vector<Term>  terms;
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      {
        terms.clear();
        for (unsigned int i = 0; i < n; ++i)
          dofs->for_each_term(dofs->slots_of(cell)[i],
                              [&](const unsigned int entry,
                                  const double       weight) {
                                terms.push_back({i, entry, weight});
                              });
        work(terms, &packed[cell * packed_index(n, 0)]);
      }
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
    LevelVector sums = dofs->numbering.make_vector();
    for_each_cell(
      [&](const std::vector<Term> &terms, const double *const matrix) {
        for (const Term &a : terms)
          for (const Term &b : terms)
            if (a.entry == b.entry)
              sums.local_element(a.entry) +=
                a.weight * b.weight * matrix[packed_index(a.i, b.i)];
      });
    return finish_diagonal(std::move(sums));
  }



  LevelVector
  LevelMatrix::dominant_diagonal() const
  {
    LevelVector sums = dofs->numbering.make_vector();
    for_each_cell(
      [&](const std::vector<Term> &terms, const double *const matrix) {
        for (const Term &a : terms)
          {
            double sum = 0;
            for (const Term &b : terms)
              sum += std::abs(b.weight * matrix[packed_index(a.i, b.i)]);
            sums.local_element(a.entry) += std::abs(a.weight) * sum;
          }
      });
    return finish_diagonal(std::move(sums));
  }



#ifdef DEAL_II_WITH_TRILINOS
  std::unique_ptr<Epetra_CrsMatrix>
  LevelMatrix::assemble(const MPI_Comm &communicator) const
  {
    using Index = TrilinosWrappers::types::int_type;
    auto result = std::make_unique<Epetra_FECrsMatrix>(
      Copy,
      dofs->numbering.get_partitioner().locally_owned_range().make_trilinos_map(
        communicator),
      2 * dofs->dofs_per_cell);

    std::vector<Index>  indices;
    std::vector<double> values;
    for_each_cell(
      [&](const std::vector<Term> &terms, const double *const matrix) {
        indices.clear();
        values.clear();
        for (const Term &a : terms)
          {
            indices.push_back(dofs->numbering.vector_index(a.entry));
            for (const Term &b : terms)
              values.push_back(a.weight * b.weight *
                               matrix[packed_index(a.i, b.i)]);
          }
        result->InsertGlobalValues(int(indices.size()),
                                   indices.data(),
                                   values.data());
      });
    for (const unsigned int entry : unused_entries)
      {
        const Index  index = dofs->numbering.vector_index(entry);
        const double one   = 1;
        result->InsertGlobalValues(1, &index, &one);
      }
    result->GlobalAssemble();
    return result;
  }
#endif



  double
  LevelMatrix::el(const size_type, const size_type) const
  {
    AssertThrow(false,
                ExcMessage("A matrix-free operator has no single entries. Pass "
                           "its inverse_diagonal() as the preconditioner."));
    return 0;
  }



  std::size_t
  LevelMatrix::memory_consumption() const
  {
    return sizeof(double) *
             (packed.capacity() + ghosted_source.locally_owned_size() * 2) +
           sizeof(unsigned int) * (dofs->n_cells() * dofs->dofs_per_cell +
                                   unused_entries.capacity());
  }
} // namespace ncfe::internal
