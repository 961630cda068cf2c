#include <deal.II/lac/full_matrix.h>

#include <numeric>

#include "matrix_rows.h"
#include "vanka_level.h"

namespace ncfe::internal
{
  VankaLevel::VankaLevel(std::shared_ptr<const CellDoFs>       of_cells,
                         const TrilinosWrappers::SparseMatrix &assembled)
    : dofs(std::move(of_cells))
  {
    const LocalDoFs        &numbering = dofs->numbering;
    const Epetra_CrsMatrix &source    = assembled.trilinos_matrix();
    Unknowns unknowns(numbering.n_owned(), assembled.get_mpi_communicator());

    // Doubles hold the numbers exactly.
    std::vector<double> numbers(numbering.n_owned());
    std::iota(numbers.begin(), numbers.end(), double(unknowns.global(0)));
    std::vector<unsigned int> local_columns;
    for (const double number : by_column(source, numbers))
      local_columns.push_back(
        unknowns.local(static_cast<types::global_dof_index>(number)));

    matrix.reserve(numbering.size(), source.NumMyNonzeros());
    for (int row = 0; row < source.NumMyRows(); ++row)
      {
        for_each_in_row(source, row, [&](const int column, const double value) {
          if (value != 0)
            matrix.add(local_columns[column], value);
        });
        matrix.end_row();
      }
    fetch_ghost_rows(unknowns);
  }



  VankaLevel::VankaLevel(std::shared_ptr<const CellDoFs> of_cells,
                         SparseRows                      share)
    : dofs(std::move(of_cells))
    , matrix(std::move(share))
  {
    const LocalDoFs &numbering = dofs->numbering;
    Unknowns         unknowns(numbering.n_owned(),
                      numbering.get_partitioner().get_mpi_communicator());

    // The ghost entries get the local numbers that they have.
    for (unsigned int entry = numbering.n_owned(); entry < numbering.size();
         ++entry)
      unknowns.local(numbering.vector_index(entry));
    unknowns.send_ghost_rows(matrix);
    fetch_ghost_rows(unknowns);
  }



  void
  VankaLevel::fetch_ghost_rows(Unknowns &unknowns)
  {
    const LocalDoFs &numbering = dofs->numbering;
    unknowns.append_ghost_rows(matrix, numbering.get_partitioner());
    for (unsigned int entry = 0; entry < numbering.size(); ++entry)
      column_of_entry.push_back(unknowns.local(numbering.vector_index(entry)));

    const auto layout = unknowns.make_layout();
    for (unsigned int &column : matrix.columns)
      column = unknowns.entry_in(*layout, column);
    for (unsigned int &column : column_of_entry)
      column = unknowns.entry_in(*layout, column);
    solution.reinit(layout);
    numbering.reinit(rhs);
    numbering.reinit(scratch);
  }



  void
  VankaLevel::invert_cells()
  {
    constexpr unsigned int    absent = numbers::invalid_unsigned_int;
    std::vector<unsigned int> places(
      solution.get_partitioner()->n_ghost_indices() +
        solution.locally_owned_size(),
      absent);
    dofs->numbering.reinit(n_sharers);
    inverses.reserve(dofs->n_cells() * dofs->dofs_per_cell *
                     dofs->dofs_per_cell);
    FullMatrix<double> block;
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      {
        const unsigned int first = patch_entries.size();
        for (unsigned int i = 0; i < dofs->dofs_per_cell; ++i)
          dofs->for_each_term(dofs->slots_of(cell)[i],
                              [&](const unsigned int entry, double) {
                                if (unsigned int &place =
                                      places[column_of_entry[entry]];
                                    place == absent)
                                  {
                                    place = patch_entries.size() - first;
                                    patch_entries.push_back(entry);
                                    n_sharers.local_element(entry) = 1;
                                  }
                              });

        const unsigned int n = patch_entries.size() - first;
        block.reinit(n, n);
        for (unsigned int i = 0; i < n; ++i)
          matrix.for_each(patch_entries[first + i],
                          [&](const unsigned int column, const double value) {
                            if (places[column] != absent)
                              block(i, places[column]) = value;
                          });

        // Convection would make the sweeps diverge where it outweighs the
        // diagonal.
        for (unsigned int i = 0; i < n; ++i)
          {
            double skew = 0;
            for (unsigned int j = 0; j < n; ++j)
              skew += std::abs(block(i, j) - block(j, i)) / 2;
            if (block(i, i) > 0)
              block(i, i) = std::max(block(i, i), skew / 2);
          }
        for (unsigned int i = 0; i < n; ++i)
          {
            places[column_of_entry[patch_entries[first + i]]] = absent;

            // A cell between walls leaves its pressure to the other levels.
            if (std::all_of(block.begin(i),
                            block.end(i),
                            [](const auto &entry) {
                              return entry.value() == 0;
                            }))
              block(i, i) = std::numeric_limits<double>::max();
          }
        if (n > 0)
          {
            block.gauss_jordan();
            inverses.insert(inverses.end(), &block(0, 0), &block(0, 0) + n * n);
          }
        patch_starts.push_back(patch_entries.size());
        inverse_starts.push_back(inverses.size());
      }
    n_sharers.compress(VectorOperation::add);
  }



  void
  VankaLevel::factorize()
  {
    matrix.keep_first(dofs->numbering.n_owned());
    for_factors = to_epetra(matrix, *solution.get_partitioner(), 0);
    factors.emplace(*for_factors);
  }



  void
  VankaLevel::add_subspace(SubspaceBasis                     basis,
                           const std::vector<SubspaceBasis> &given)
  {
    subspaces.emplace_back(SparseLevel(matrix,
                                       *solution.get_partitioner(),
                                       std::move(basis)),
                           200,
                           given);
  }



  void
  VankaLevel::correct_in_subspaces() const
  {
    for (const SubspaceCorrection &subspace : subspaces)
      subspace.add(solution.begin(), scratch.begin());
  }



  inline double
  VankaLevel::residual_of(const unsigned int row) const
  {
    const double *const       x       = solution.begin();
    const double *const       values  = matrix.values.data();
    const unsigned int *const columns = matrix.columns.data();

    // One sum would wait for each addition.
    std::array<double, 4> sums{};
    unsigned int          k   = matrix.starts[row];
    const unsigned int    end = matrix.starts[row + 1];
#pragma GCC unroll 1
    for (; k + 4 <= end; k += 4)
      for (unsigned int l = 0; l < 4; ++l)
        sums[l] += values[k + l] * x[columns[k + l]];
#pragma GCC unroll 1
    for (; k < end; ++k)
      sums[0] += values[k] * x[columns[k]];
    return rhs.local_element(row) - (sums[0] + sums[1]) - (sums[2] + sums[3]);
  }



  void
  VankaLevel::smooth(const bool goes_forward) const
  {
    constexpr double damping = 0.8;
    const bool    is_shared = solution.get_partitioner()->n_mpi_processes() > 1;
    double *const x         = solution.begin();
    if (is_shared)
      {
        solution.update_ghost_values();
        scratch = 0;
      }

    std::vector<double> residuals;
    const std::size_t   n_cells = dofs->n_cells();
    for (std::size_t k = 0; k < n_cells; ++k)
      {
        const std::size_t         cell = goes_forward ? k : n_cells - 1 - k;
        const unsigned int *const entries =
          patch_entries.data() + patch_starts[cell];
        const unsigned int n = patch_starts[cell + 1] - patch_starts[cell];
        residuals.resize(n);
        for (unsigned int i = 0; i < n; ++i)
          residuals[i] = damping * residual_of(entries[i]);

        const double *row = inverses.data() + inverse_starts[cell];
        for (unsigned int i = 0; i < n; ++i, row += n)
          {
            const double change =
              std::transform_reduce(row, row + n, residuals.begin(), 0.);
            x[column_of_entry[entries[i]]] += change;
            if (is_shared)
              scratch.local_element(entries[i]) += change;
          }
      }
    if (!is_shared)
      return;

    solution.zero_out_ghost_values();
    const unsigned int n_owned = dofs->numbering.n_owned();
    for (unsigned int entry = 0; entry < n_owned; ++entry)
      x[entry] -= scratch.local_element(entry);
    scratch.compress(VectorOperation::add);
    for (unsigned int entry = 0; entry < n_owned; ++entry)
      x[entry] += scratch.local_element(entry) /
                  std::max(1., n_sharers.local_element(entry));
  }



  void
  VankaLevel::solve() const
  {
    factors.value().solve(solution.begin(), rhs.begin());
  }



  void
  VankaLevel::compute_residual() const
  {
    solution.update_ghost_values();
    for (unsigned int row = 0; row < dofs->numbering.n_owned(); ++row)
      scratch.local_element(row) = residual_of(row);
    solution.zero_out_ghost_values();
  }



  void
  VankaLevel::solve_constrained_rows() const
  {
    for (const unsigned int row : dofs->get_constrained_entries())
      if (row < dofs->numbering.n_owned())
        matrix.for_each(row,
                        [&](const unsigned int column, const double value) {
                          if (column == row)
                            solution.local_element(row) =
                              rhs.local_element(row) / value;
                        });
  }
} // namespace ncfe::internal
