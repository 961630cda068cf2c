#ifndef ncfe_source_kernels_tabulate_curved_h
#define ncfe_source_kernels_tabulate_curved_h

#include <ncfe/kernels/isoparametric_p2.h>

#include "tabulate.h"

// The stages of tabulate.h for curved quadrilaterals.

namespace ncfe::internal
{
  /**
   * Some functions that are continuous, and linear on each of a cell's four
   * triangles, as the gradients of the piecewise quadratics are.
   */
  template <std::size_t n, typename Number>
  class PiecewiseLinear
  {
  public:
    using Values = std::array<Number, n>;

    /**
     * @p functions gives the Values at a TrianglePoint.
     */
    template <typename Functions>
    explicit PiecewiseLinear(const Functions &functions)
      : at_crossing(functions(TrianglePoint{0, {{0., 0.}}}))
    {
      for (unsigned int j = 0; j < 4; ++j)
        {
          rises[j] = functions(TrianglePoint{j, {{1., 0.}}});
          for (std::size_t k = 0; k < n; ++k)
            rises[j][k] -= at_crossing[k];
        }
    }

    Number
    operator()(const std::size_t k, const TrianglePoint &place) const
    {
      return at_crossing[k] + place.lambda[0] * rises[place.triangle][k] +
             place.lambda[1] * rises[(place.triangle + 1) % 4][k];
    }

    const Values at_crossing;

    /// From there to each corner.
    std::array<Values, 4> rises;
  };

  /**
   * Returns a function that gives the Jacobian of $X$ at a TrianglePoint.
   */
  template <typename Number>
  auto
  jacobians_of(const IsoparametricP2<Number> &element)
  {
    const PiecewiseLinear<4, Number> entries([&](const TrianglePoint &place) {
      const auto [x, y] = element.template displacement<1>(place);
      return std::array<Number, 4>{
        {x.gradient[0], x.gradient[1], y.gradient[0], y.gradient[1]}};
    });
    return [entries](const TrianglePoint &place) {
      SmallMatrix<2, Number> jacobian;
#pragma GCC unroll 4
      for (unsigned int k = 0; k < 4; ++k)
        jacobian.entry[k / 2][k % 2] = entries(k, place);
      return jacobian;
    };
  }

  /**
   * The gradients of the nine functions on the straight cell, one after the
   * other.
   */
  template <typename Number>
  PiecewiseLinear<18, Number>
  straight_gradients_of(const IsoparametricP2<Number> &element)
  {
    return PiecewiseLinear<18, Number>([&](const TrianglePoint &place) {
      std::array<Number, 18> all;
      element.basis.template for_each_function<1>(
        place, [&](const unsigned int i, const auto &phi) {
          all[2 * i]     = phi.gradient[0];
          all[2 * i + 1] = phi.gradient[1];
        });
      return all;
    });
  }



  /**
   * @p map takes a point, and gives the real one and the Jacobian. On a cell,
   * the latter's determinant times the reference weight must be the weight.
   */
  template <typename Batch, typename Map>
  void
  measure_curved(const Batch       &batch,
                 const Map         &map,
                 const ChunkCells  &cells,
                 const GeometryJob &job)
  {
    using Number = typename Batch::Number;
    using std::sqrt;
    Number smallest(1.);
    for (unsigned int q = 0; q < cells.n_points; ++q)
      {
        const auto [point, jacobian] =
          map(cells.points[q].reference_point<2>());
        Number size = jacobian.determinant();
        smallest    = select(size < smallest, size, smallest);
        if (job.face_no >= 0)
          {
            const auto normal = jacobian.scaled_normal(job.face_no);
            size = sqrt(normal[0] * normal[0] + normal[1] * normal[1]);
            for (unsigned int d = 0; d < 2; ++d)
              batch.store(normal[d] / size,
                          job.normals[d * cells.n_points + q]);
          }
        batch.store(cells.points[q].reference_weight * size, job.weights[q]);
        if (job.real_points)
          store_vector(batch, point, job.real_points, cells.n_points, q);
      }
    batch.store(smallest, *job.regularity);
  }

  template <typename Batch>
  void
  compute_curved_geometry(const ChunkCells &cells, const GeometryJob &job)
  {
    using Number = typename Batch::Number;
    BendOfBatch<Batch> bends;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto straight = load_cell<2>(batch, cells);
        const auto bend     = bends.load(batch, cells);
        batch.store(Number(1.), *job.regularity);
        if (job.measure)
          batch.store(straight.measure(), *job.measure);
        if (!job.weights)
          continue;

        const auto moved = [](std::array<Number, 2> point, const auto &x) {
          for (unsigned int d = 0; d < 2; ++d)
            point[d] += x[d].value;
          return point;
        };

        // On edges, the two maps agree.
        if (!job.is_criss_cross || job.face_no >= 0)
          {
            const CurvedCell<2, Number> cell(straight, bend);
            const auto vertices = load_vertices<2>(batch, cells);
            const auto map      = [&](const std::array<double, 2> &xi) {
              const auto x = cell.template displacement<1>(xi);
              return std::pair(moved(point_between(vertices, xi), x),
                               ChainRule<2, 1, Number>::jacobian_of(x));
            };
            measure_curved(batch, map, cells, job);
            continue;
          }

        const IsoparametricP2<Number> element(straight, bend);
        const auto                   &triangles   = element.basis.cell;
        const auto                    jacobian_at = jacobians_of(element);
        const auto map = [&](const std::array<double, 2> &xi) {
          const TrianglePoint place    = locate_in_square(xi);
          auto                jacobian = jacobian_at(place);
          for (Number &entry : jacobian.entry[0])
            entry *= triangles.triangle_area(place.triangle);
          return std::pair(job.real_points ?
                             moved(straight.from_midline(
                                     triangles.midline_point(place)),
                                   element.template displacement<0>(place)) :
                             std::array<Number, 2>{},
                           jacobian);
        };
        measure_curved(batch, map, cells, job);
      }
  }



  template <typename Batch>
  void
  tabulate_isoparametric(const unsigned int n,
                         const ChunkCells  &cells,
                         const ShapeJob     job)
  {
    using Number = typename Batch::Number;
    BendOfBatch<Batch> bends;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const IsoparametricP2<Number> element(load_cell<2>(batch, cells),
                                              bends.load(batch, cells));
        const auto place_of = [&cells](const unsigned int q) {
          return locate_in_square(cells.points[q].reference_point<2>());
        };
        for (unsigned int q = 0; job.values && q < cells.n_points; ++q)
          element.basis.template for_each_function<0>(
            place_of(q), [&](const unsigned int i, const auto &phi) {
              if (i < n)
                store_functions(batch, &phi, 1, n * q + i, job);
            });
        if (!job.gradients[0])
          continue;

        const auto jacobian_at = jacobians_of(element);
        const auto slopes      = straight_gradients_of(element);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            const TrianglePoint place   = place_of(q);
            const auto          inverse = jacobian_at(place).inverse().entry;
            for (unsigned int i = 0; i < n; ++i)
              {
                const Number x = slopes(2 * i, place),
                             y = slopes(2 * i + 1, place);
                for (unsigned int d = 0; d < 2; ++d)
                  batch.store(x * inverse[0][d] + y * inverse[1][d],
                              job.gradients[d][n * q + i]);
              }
          }
      }
  }



  /**
   * The Laplacian without a table. Each gradient is a combination of five
   * vectors, so the points enter through the moments of the metric alone.
   */
  template <typename Batch>
  void
  integrate_isoparametric(const unsigned int n,
                          const ChunkCells  &cells,
                          const MomentsJob   job)
  {
    using Number = typename Batch::Number;
    BendOfBatch<Batch> bends;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const IsoparametricP2<Number> element(load_cell<2>(batch, cells),
                                              bends.load(batch, cells));
        const auto                    jacobian_at = jacobians_of(element);

        // For each pair among the corners and the crossing, a symmetric matrix.
        std::array<std::array<Number, 3>, packed_index(5, 0)> moments;
        for (auto &moment : moments)
          moment.fill(Number(0.));
        Number smallest(1.);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            const auto place =
              locate_in_square(cells.points[q].reference_point<2>());
            const auto   J = jacobian_at(place);
            const auto   u = J.scaled_normal(1), v = J.scaled_normal(3);
            const Number determinant = J.determinant();
            const Number weight =
              cells.points[q].reference_weight *
              element.basis.cell.triangle_area(place.triangle) *
              batch.load(job.diffusion.rows[q * job.diffusion.stride]) /
              determinant;
            smallest = select(determinant < smallest, determinant, smallest);

            using Cell                         = MultilinearCell<2, Number>;
            const std::array<Number, 3> metric = {{weight * Cell::dot(u, u),
                                                   weight * Cell::dot(u, v),
                                                   weight * Cell::dot(v, v)}};
            const std::array<unsigned int, 3> nodes = {
              {place.triangle, (place.triangle + 1) % 4, 4}};
            const std::array<double, 3> shares = {
              {place.lambda[0], place.lambda[1], 1.}};
#pragma GCC unroll 9
            for (unsigned int k = 0; k < 9; ++k)
              if (const unsigned int a = k / 3, b = k % 3; a >= b)
                for (unsigned int c = 0; c < 3; ++c)
                  moments[packed_index(nodes[a], nodes[b])][c] +=
                    shares[a] * shares[b] * metric[c];
          }
        batch.store(select(smallest > Number(0.), Number(1.), Number(1e300)),
                    *job.condition);

        const auto slopes = straight_gradients_of(element);
        const auto slope  = [&slopes](const unsigned int i,
                                     const unsigned int k) -> const Number  &{
          return (k < 8 ? slopes.rises[k / 2] :
                           slopes.at_crossing)[2 * i + k % 2];
        };
        for (unsigned int i = 0; i < n; ++i)
          {
            std::array<Number, 10> flux;
#pragma GCC unroll 10
            for (unsigned int k = 0; k < 10; ++k)
              {
                flux[k] = Number(0.);
#pragma GCC unroll 10
                for (unsigned int l = 0; l < 10; ++l)
                  flux[k] +=
                    moments[packed_index(k / 2, l / 2)][k % 2 + l % 2] *
                    slope(i, l);
              }
            for (unsigned int j = 0; j <= i; ++j)
              {
                Number sum(0.);
#pragma GCC unroll 10
                for (unsigned int k = 0; k < 10; ++k)
                  sum += flux[k] * slope(j, k);
                batch.store(sum, job.block[i * n + j]);
              }
          }
      }
  }
} // namespace ncfe::internal

#endif
