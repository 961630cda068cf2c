#ifndef ncfe_source_kernels_tabulate_brick_h
#define ncfe_source_kernels_tabulate_brick_h

#include <vector>

#include "tabulate.h"

// The stages of tabulate.h for FE_Brick14. Its functions on the reference cell
// are the same in all lanes, so they are found once per chunk.

namespace ncfe::internal
{
  template <typename Batch>
  void
  tabulate(const BrickKernel &, const ChunkCells &cells, const ShapeJob job)
  {
    using Number             = typename Batch::Number;
    constexpr unsigned int n = BrickKernel::n_dofs;

    std::vector<MultilinearCell<3, Number>> shapes;
    shapes.reserve(chunk_size / Batch::width);
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      shapes.push_back(load_cell<3>(batch, cells));

    for (unsigned int q = 0; q < cells.n_points; ++q)
      {
        const auto xi        = cells.points[q].reference_point<3>();
        const auto reference = BrickKernel::on_reference_cell(xi);
        for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
          {
            const auto x = shapes[batch.first / Batch::width]
                             .template reference_coordinates<1>(xi);
            for (unsigned int i = 0; i < n; ++i)
              {
                const auto phi = BrickKernel::on_real_cell(reference[i], x);
                store_functions(batch, &phi, 1, n * q + i, job);
              }
          }
      }
  }



  /**
   * The Laplacian without a table: the metric carries the geometry.
   */
  template <typename Batch>
  void
  integrate_by_moments(const BrickKernel &,
                       const ChunkCells &cells,
                       const MomentsJob  job)
  {
    using Number             = typename Batch::Number;
    constexpr unsigned int n = BrickKernel::n_dofs;

    constexpr unsigned int n_batches = chunk_size / Batch::width, tile = 3;

    // Its type belongs to one instruction set, as all that is instantiated here
    // must.
    struct AtPoint
    {
      std::array<std::array<double, 3>, n + 1>     slopes;
      std::array<std::array<Number, n_batches>, 6> metric;
      std::array<std::array<Number, n_batches>, 3> flux;
    };
    std::vector<AtPoint> points(cells.n_points);
    for (unsigned int q = 0; q < cells.n_points; ++q)
      {
        const auto reference =
          BrickKernel::on_reference_cell(cells.points[q].reference_point<3>());
        for (unsigned int i = 0; i < n; ++i)
          points[q].slopes[i] = reference[i].gradient;
      }

    for (unsigned int b = 0; b < n_batches; ++b)
      {
        const Batch batch{b * Batch::width};
        const auto  cell = load_cell<3>(batch, cells);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            const auto J = cell.jacobian(cells.points[q].reference_point<3>());
            const std::array<std::array<Number, 3>, 3> normals = {
              {J.scaled_normal(1), J.scaled_normal(3), J.scaled_normal(5)}};
            const Number weight =
              cells.points[q].reference_weight *
              batch.load(job.diffusion.rows[q * job.diffusion.stride]) /
              J.determinant();
#pragma GCC unroll 9
            for (unsigned int k = 0; k < 9; ++k)
              if (k / 3 >= k % 3)
                points[q].metric[packed_index(k / 3, k % 3)][b] =
                  weight * cell.dot(normals[k / 3], normals[k % 3]);
          }
      }

    // All batches go at once, so that each slope is loaded for several.
    for (unsigned int i = 0; i + 1 < n; ++i)
      {
        for (AtPoint &point : points)
          {
            const std::array<double, 3> slope = point.slopes[i];
#pragma GCC unroll 3
            for (unsigned int d = 0; d < 3; ++d)
              for (unsigned int b = 0; b < n_batches; ++b)
                point.flux[d][b] =
                  slope[0] * point.metric[packed_index(d, 0)][b] +
                  slope[1] * point.metric[packed_index(d, 1)][b] +
                  slope[2] * point.metric[packed_index(d, 2)][b];
          }

        for (unsigned int first = 0; first <= i; first += tile)
          {
            Number sums[tile * n_batches];
#pragma GCC unroll 12
            for (Number &sum : sums)
              sum = Number(0.);
            for (const AtPoint &point : points)
#pragma GCC unroll 1
              for (unsigned int d = 0; d < 3; ++d)
#pragma GCC unroll 12
                for (unsigned int k = 0; k < tile * n_batches; ++k)
                  sums[k] +=
                    point.slopes[first + k % tile][d] * point.flux[d][k / tile];
#pragma GCC unroll 12
            for (unsigned int k = 0; k < tile * n_batches; ++k)
              if (first + k % tile <= i)
                Batch{k / tile * Batch::width}.store(
                  sums[k], job.block[i * n + first + k % tile]);
          }
      }

    // The functions add up to one, which gives the last and longest row.
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      for (unsigned int j = 0; j < n; ++j)
        {
          Number sum(0.);
          for (unsigned int i = 0; i + 1 < n; ++i)
            sum -= batch.load(job.block[i > j ? i * n + j : j * n + i]);
          batch.store(sum, job.block[(n - 1) * n + j]);
        }
  }
} // namespace ncfe::internal

#endif
