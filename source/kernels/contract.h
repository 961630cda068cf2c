#ifndef ncfe_source_kernels_contract_h
#define ncfe_source_kernels_contract_h

#include "stages.h"

// The stages that know sizes, but neither cells nor elements.

namespace ncfe::internal
{
  template <typename Batch>
  void
  combine(const Monomial *const monomials,
          const unsigned int    n_monomials,
          const ChunkRow *const weights,
          const unsigned int    n_points,
          ChunkRow *const       series)
  {
    using Number             = typename Batch::Number;
    constexpr unsigned int n = chunk_size / Batch::width;
    for (unsigned int q = 0; q < n_points; ++q)
      {
        std::array<Number, n> sums;
        sums.fill(Number(0.));
        for (unsigned int k = 0; k < n_monomials; ++k)
          {
            const auto &[factor, first, second] = monomials[k];
            for (unsigned int b = 0; b < n; ++b)
              {
                const Batch batch{b * Batch::width};
                sums[b] += factor * batch.load(first.rows[q * first.stride]) *
                           batch.load(second.rows[q * second.stride]);
              }
          }
        for (unsigned int b = 0; b < n; ++b)
          {
            const Batch batch{b * Batch::width};
            batch.store(weights ? sums[b] * batch.load(weights[q]) : sums[b],
                        series[q]);
          }
      }
  }



  template <typename Batch>
  void
  evaluate(const ChunkRow *const table,
           const ChunkRow *const dofs,
           const unsigned int    n_dofs,
           const unsigned int    n_points,
           ChunkRow *const       series)
  {
    using Number             = typename Batch::Number;
    constexpr unsigned int n = chunk_size / Batch::width;
    for (unsigned int q = 0; q < n_points; ++q)
      {
        std::array<Number, n> sums;
        sums.fill(Number(0.));
        for (unsigned int i = 0; i < n_dofs; ++i)
          for (unsigned int b = 0; b < n; ++b)
            {
              const Batch batch{b * Batch::width};
              sums[b] +=
                batch.load(dofs[i]) * batch.load(table[q * n_dofs + i]);
            }
        for (unsigned int b = 0; b < n; ++b)
          Batch{b * Batch::width}.store(sums[b], series[q]);
      }
  }



  template <typename Batch>
  bool
  are_finite(const ChunkRow *const rows, const unsigned int n_rows)
  {
    using Number             = typename Batch::Number;
    constexpr unsigned int n = chunk_size / Batch::width;

    // Only a finite number times zero is zero.
    std::array<Number, n> sums;
    sums.fill(Number(0.));
    for (unsigned int row = 0; row < n_rows; ++row)
      for (unsigned int b = 0; b < n; ++b)
        sums[b] += 0. * Batch{b * Batch::width}.load(rows[row]);
    for (unsigned int b = 1; b < n; ++b)
      sums[0] += sums[b];

    ChunkRow total;
    Batch().store(sums[0], total);
    bool is_zero = true;
    for (unsigned int lane = 0; lane < Batch::width; ++lane)
      is_zero &= total.lane[lane] == 0;
    return is_zero;
  }



  /**
   * A part of a block that is small enough to stay in registers.
   */
  template <unsigned int n_rows, unsigned int n_columns, typename Batch>
  void
  contract_tile(const Batch           batch,
                const ContractionJob &job,
                const unsigned int    first_row,
                const unsigned int    first_column)
  {
    using Number              = typename Batch::Number;
    const unsigned int height = job.n_rows, width = job.n_columns;
    const unsigned int n_points = job.n_points;
    const auto         place    = [=](const unsigned int k) {
      return (first_row + k / n_columns) * width + first_column + k % n_columns;
    };

    Number sums[n_rows][n_columns];
#pragma GCC unroll 12
    for (unsigned int k = 0; k < n_rows * n_columns; ++k)
      sums[k / n_columns][k % n_columns] =
        job.start ? batch.load(job.start[place(k)]) : Number(0.);

    for (const TableProduct *p = job.products;
         p < job.products + job.n_products;
         p += 1 + p->n_followers)
      {
        auto [test, trial, weight, n_followers] = *p;
        test += first_row;
        trial += first_column;
        for (unsigned int q = 0; q < n_points; ++q)
          {
            Number       flux[n_columns];
            const Number scale = batch.load_once(*weight.rows);
#pragma GCC unroll 3
            for (unsigned int j = 0; j < n_columns; ++j)
              flux[j] = scale * batch.load(trial[j]);
            for (const TableProduct *more = p + n_followers; more != p; --more)
              {
                const Number factor =
                  batch.load_once(more->weight.rows[q * more->weight.stride]);
                const ChunkRow *const row =
                  more->trial + (q * width + first_column);
#pragma GCC unroll 3
                for (unsigned int j = 0; j < n_columns; ++j)
                  flux[j] += factor * batch.load(row[j]);
              }
#pragma GCC unroll 4
            for (unsigned int i = 0; i < n_rows; ++i)
              {
                const Number function = batch.load_once(test[i]);
#pragma GCC unroll 3
                for (unsigned int j = 0; j < n_columns; ++j)
                  sums[i][j] += function * flux[j];
              }
            test += height;
            trial += width;
            weight.rows += weight.stride;
          }
      }

    ChunkRow *const block = job.block;
#pragma GCC unroll 12
    for (unsigned int k = 0; k < n_rows * n_columns; ++k)
      batch.store(sums[k / n_columns][k % n_columns], block[place(k)]);
  }

  template <unsigned int n_columns, typename Batch>
  void
  contract_columns(const Batch           batch,
                   const ContractionJob &job,
                   const unsigned int    first_column)
  {
    for (unsigned int row = job.is_symmetric ? first_column : 0;
         row < job.n_rows;)
      if (const unsigned int left = job.n_rows - row; left == 1)
        contract_tile<1, n_columns>(batch, job, row++, first_column);
      else if (left == 2)
        contract_tile<2, n_columns>(batch, job, row, first_column), row += 2;
      else if (left % 4 != 0)
        contract_tile<3, n_columns>(batch, job, row, first_column), row += 3;
      else
        contract_tile<4, n_columns>(batch, job, row, first_column), row += 4;
  }

  template <typename Batch>
  void
  contract(const ContractionJob &job)
  {
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      for (unsigned int column = 0; column < job.n_columns;)
        if (const unsigned int left = job.n_columns - column; left == 1)
          contract_columns<1>(batch, job, column++);
        else if (left == 2 || left == 4)
          contract_columns<2>(batch, job, column), column += 2;
        else
          contract_columns<3>(batch, job, column), column += 3;
  }
} // namespace ncfe::internal

#endif
