#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/kernels/elliptic_chunk.h>

#include <Epetra_FECrsMatrix.h>

#include "level_matrix.h"

namespace ncfe::internal
{
  namespace
  {
    template <unsigned int fixed_size>
    void
    apply_cell_matrices(const LevelDoFs    &dofs,
                        const double       *matrix,
                        const double *const source,
                        double *const       result)
    {
      const unsigned int n = fixed_size > 0 ? fixed_size : dofs.dofs_per_cell;
      std::array<double, fixed_size ? fixed_size : largest_level_element> x{},
        y{};
      for (std::size_t cell = 0, end = dofs.n_cells(); cell < end; ++cell)
        {
          const unsigned int *const slots = dofs.slots_of(cell);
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
    }
  } // namespace



  LevelMatrix::LevelMatrix(const LevelDoFs &dofs, std::vector<double> matrices)
    : dofs(dofs)
    , packed(std::move(matrices))
    , diagonal(dofs.numbering.make_vector())
  {
    const unsigned int n = dofs.dofs_per_cell;
    for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
      for (unsigned int i = 0; i < n; ++i)
        dofs.for_each_term(
          dofs.slots_of(cell)[i],
          [&](const unsigned int entry, const double weight) {
            diagonal.local_element(entry) +=
              weight * weight *
              packed[cell * packed_index(n, 0) + packed_index(i, i)];
          });
    diagonal.compress(VectorOperation::add);

    for (unsigned int i = 0; i < diagonal.locally_owned_size(); ++i)
      if (diagonal.local_element(i) == 0)
        {
          unused_entries.push_back(i);
          diagonal.local_element(i) = 1;
        }
  }



  void
  LevelMatrix::vmult(LevelVector &result, const LevelVector &source) const
  {
    result = 0;
    source.update_ghost_values();
    with_fixed_size(dofs.dofs_per_cell, [&](const auto size) {
      apply_cell_matrices<size()>(dofs,
                                  packed.data(),
                                  source.begin(),
                                  result.begin());
    });
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
    for (const unsigned int i : unused_entries)
      result.local_element(i) = source.local_element(i);
  }



  std::unique_ptr<Epetra_CrsMatrix>
  LevelMatrix::assemble(const MPI_Comm &communicator) const
  {
    using Index = TrilinosWrappers::types::int_type;
    auto matrix = std::make_unique<Epetra_FECrsMatrix>(
      Copy,
      diagonal.locally_owned_elements().make_trilinos_map(communicator),
      2 * dofs.dofs_per_cell);

    const unsigned int                   n = dofs.dofs_per_cell;
    std::vector<Index>                   indices;
    LevelDoFs::Combination<unsigned int> shapes;
    std::vector<double>                  values;
    for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
      {
        indices.clear();
        shapes.clear();
        for (unsigned int i = 0; i < n; ++i)
          dofs.for_each_term(
            dofs.slots_of(cell)[i],
            [&](const unsigned int entry, const double weight) {
              indices.push_back(dofs.numbering.vector_index(entry));
              shapes.emplace_back(i, weight);
            });
        values.clear();
        for (const auto &[i, left] : shapes)
          for (const auto &[j, right] : shapes)
            values.push_back(
              left * right *
              packed[cell * packed_index(n, 0) + packed_index(i, j)]);
        matrix->InsertGlobalValues(int(indices.size()),
                                   indices.data(),
                                   values.data());
      }
    for (const unsigned int entry : unused_entries)
      {
        const Index  index = dofs.numbering.vector_index(entry);
        const double one   = 1;
        matrix->InsertGlobalValues(1, &index, &one);
      }
    matrix->GlobalAssemble();
    return matrix;
  }
} // namespace ncfe::internal
