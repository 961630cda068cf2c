#ifndef ncfe_source_kernels_tabulate_hu_zhang_h
#define ncfe_source_kernels_tabulate_hu_zhang_h

#include "tabulate.h"

// The unmapped Hu-Zhang elements of the degrees 2 and 3 on straight cells. With
// all sizes known, the span stays in registers.

namespace ncfe::internal
{
  template <unsigned int m, typename Number>
  class StraightHuZhangBasis
  {
  public:
    /// The dimensions of the space, and of the polynomials of degree m and m
    /// - 1.
    static constexpr unsigned int n             = 4 * m + (m + 1) % 2,
                                  n_polynomials = packed_index(m + 1, 0),
                                  n_lower       = packed_index(m, 0);

    using Column = std::array<Number, n>;

    StraightHuZhangBasis(const HuZhangKernel              &kernel,
                         const MultilinearCell<2, Number> &cell)
      : axes(cell)
      , cell(cell)
      , mixed_terms(kernel.space.mixed_terms)
    {
      const HuZhangTables &tables = *kernel.tables;
      for (unsigned int k = 0; k < n; ++k)
        columns[k * n + n - 1] = Number(0.);
#pragma GCC unroll 1
      for (unsigned int face = 0; face < 4; ++face)
        add_edge_rows(face, tables);

      const Number matrix_norm = norm_square(0);
      factorize();
#pragma GCC unroll 1
      for (unsigned int i = 0; i < n; i += 2)
        solve({{i, i + 1 < n ? i + 1 : i}}, tables.moments.data());

      using std::sqrt;
      condition = sqrt(matrix_norm * norm_square(n)) * (1. / n);

      // A frame has no share of the last enrichment.
      for (unsigned int i = 0; kernel.is_frame && i < n; ++i)
        columns[(n + i) * n + n - 1] = Number(0.);
    }

    /**
     * As in HuZhangBasis.
     */
    const Number &
    share(const unsigned int i, const unsigned int k) const
    {
      return columns[(n + i) * n + k];
    }

    template <int order>
    std::array<Jet<2, order, Number>, n>
    span_at(const std::array<double, 2> &xi) const
    {
      std::array<Jet<2, order, Number>, 2 * (m + 2)> scratch;
      std::array<Jet<2, order, Number>, n>           span;
      HuZhangSpace{m, false, mixed_terms}.evaluate(
        cell.template reference_coordinates<order>(xi),
        axes.template coordinates<order>(xi),
        scratch.data(),
        span.data());
      return span;
    }

    const MidlineAxes<2, Number> axes;
    Number                       condition;

  private:
    void
    add_edge_rows(const unsigned int face, const HuZhangTables &tables)
    {
      std::array<Column, m + 1> rows;
      for (Column &row : rows)
        row.fill(Number(0.));
      for (std::size_t q = 0; q < tables.points.size(); ++q)
        {
          const double side = face % 2 ? 1. : -1., t = tables.points[q];
          const auto   span =
            span_at<0>({{face < 2 ? side : t, face < 2 ? t : side}});
#pragma GCC unroll 4
          for (unsigned int r = 0; r < m + (m + 1) % 2; ++r)
#pragma GCC unroll 12
            for (unsigned int k = 0; k < n; ++k)
              rows[r][k] +=
                tables.edge_factors[q * (m + 1) + r] * span[k].value;
        }
      for (unsigned int k = 0; k < n; ++k)
        {
          for (unsigned int r = 0; r < m; ++r)
            columns[k * n + face * m + r] = rows[r][k];
          if (m % 2 == 0)
            columns[k * n + n - 1] += 0.25 * rows[m][k];
        }
    }

    /**
     * By the Householder reflection @p c.
     */
    void
    reflect(const unsigned int c, Number *const u) const
    {
      const Number *const v = &columns[c * n];

      // Two sums halve the chain of additions.
      std::array<Number, 2> sums = {{Number(0.), Number(0.)}};
#pragma GCC unroll 12
      for (unsigned int k = 0; k < n; ++k)
        if (k >= c)
          sums[k % 2] += v[k] * u[k];
      const Number factor = scales[c] * (sums[0] + sums[1]);
#pragma GCC unroll 12
      for (unsigned int k = 0; k < n; ++k)
        if (k >= c)
          u[k] += factor * v[k];
    }

    /**
     * As solve_in_place(), but it keeps the reflections.
     */
    void
    factorize()
    {
      using std::sqrt;
#pragma GCC unroll 12
      for (unsigned int c = 0; c < n; ++c)
        {
          Number *const v        = &columns[c * n + c];
          const Number  norm     = sqrt(dot_products<1>(v, 0, v, n - c)[0]);
          const Number  diagonal = select(*v > Number(0.), -norm, norm);
          *v -= diagonal;
          scales[c]           = 1. / (diagonal * *v);
          inverse_diagonal[c] = scales[c] * *v;
#pragma GCC unroll 1
          for (unsigned int k = c + 1; k < n; ++k)
            reflect(c, &columns[k * n]);
        }
    }

    /**
     * Two shape functions at a time hide the latency.
     */
    void
    solve(const std::array<unsigned int, 2> functions,
          const double *const               moments)
    {
      std::array<Column, 2> u;
#pragma GCC unroll 24
      for (unsigned int k = 0; k < 2 * n; ++k)
        u[k / n][k % n] = Number(moments[functions[k / n] * n + k % n]);
#pragma GCC unroll 24
      for (unsigned int k = 0; k < 2 * n; ++k)
        reflect(k / 2, u[k % 2].data());
#pragma GCC unroll 24
      for (unsigned int step = 0; step < 2 * n; ++step)
        {
          const unsigned int c     = n - 1 - step / 2;
          Column            &own   = u[step % 2];
          const Number       entry = own[c] * inverse_diagonal[c];
          columns[(n + functions[step % 2]) * n + c] = entry;
#pragma GCC unroll 12
          for (unsigned int k = 0; k < n; ++k)
            if (k < c)
              own[k] -= entry * columns[c * n + k];
        }
    }

    Number
    norm_square(const unsigned int first_column) const
    {
      Number sum(0.);
      for (unsigned int c = first_column; c < first_column + n; ++c)
        sum += dot_products<1>(&columns[c * n], 0, &columns[c * n], n)[0];
      return sum;
    }

    const MultilinearCell<2, Number> &cell;
    const std::array<double, 2>       mixed_terms;

    /// The functionals of the span, then the shape functions' coefficients.
    std::array<Number, 2 * n * n> columns;
    Column                        scales, inverse_diagonal;
  };



  template <unsigned int m, typename Batch>
  void
  tabulate_straight(const HuZhangKernel &kernel,
                    const ChunkCells    &cells,
                    const ShapeJob       job)
  {
    using Number             = typename Batch::Number;
    using Basis              = StraightHuZhangBasis<m, Number>;
    constexpr unsigned int n = Basis::n;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto  cell = load_cell<2>(batch, cells);
        const Basis basis(kernel, cell);
        batch.store(basis.condition, *job.condition);

        const auto up_to = [&](const auto order) {
          for (unsigned int q = 0; q < cells.n_points; ++q)
            {
              const auto span = basis.template span_at<order()>(
                cells.points[q].reference_point<2>());
              if (job.basis_in_span)
                store_functions(batch, span.data(), n, n * q, job);
              else
#pragma GCC unroll 1
                for (unsigned int i = 0; i < n; ++i)
                  {
                    auto phi = basis.share(i, 0) * span[0];
#pragma GCC unroll 12
                    for (unsigned int k = 1; k < n; ++k)
                      phi = phi + basis.share(i, k) * span[k];
                    store_functions(batch, &phi, 1, n * q + i, job);
                  }
            }
        };
        job.gradients[0] ? up_to(std::integral_constant<int, 1>()) :
                           up_to(std::integral_constant<int, 0>());
        for (unsigned int k = 0; job.basis_in_span && k < n * n; ++k)
          batch.store(basis.share(k % n, k / n), job.basis_in_span[k]);
      }
  }



  /**
   * The Laplacian of the span. The derivatives of its polynomials are those of
   * one degree less, so a rule enters by few sums.
   */
  template <unsigned int m, typename Number>
  class HuZhangEnergies
  {
  public:
    using Basis = StraightHuZhangBasis<m, Number>;

    explicit HuZhangEnergies(const Basis &basis)
      : basis(basis)
      , x(basis.axes.template jets_at<1>({}))
    {
      for (Number &sum : sums)
        sum = Number(0.);
    }

    /**
     * @p weight lacks the Jacobian.
     */
    void
    add(const std::array<double, 2> &xi, const Number &weight)
    {
      const auto   span = basis.template span_at<1>(xi);
      const Number JxW =
        weight * basis.axes.determinant() * basis.axes.relative_jacobian(xi);
      std::array<Number, n_factors> factors;
#pragma GCC unroll 12
      for (unsigned int k = 0; k < n_factors; ++k)
        factors[k] =
          k < n_lower ?
            span[k].value :
            span[n_polynomials + (k - n_lower) / 2].gradient[(k - n_lower) % 2];
#pragma GCC unroll 12
      for (unsigned int k = 0; k < n_factors; ++k)
        {
          const Number weighted = JxW * factors[k];
#pragma GCC unroll 12
          for (unsigned int l = 0; l < n_factors; ++l)
            if (l <= k)
              sums[packed_index(k, l)] += weighted * factors[l];
        }
    }

    /**
     * Between the shape functions. @p store takes the row, the column and the
     * entry of the lower triangle.
     */
    template <typename Store>
    void
    write_laplacian(const Store &store) const
    {
      std::array<Slope, Basis::n> slopes;
#pragma GCC unroll 1
      for (unsigned int i = 0; i < Basis::n; ++i)
        {
          slopes[i]        = slope_of(i);
          const Slope flux = flux_of(slopes[i]);
#pragma GCC unroll 1
          for (unsigned int j = 0; j <= i; ++j)
            {
              std::array<Number, 2> parts = {{Number(0.), Number(0.)}};
#pragma GCC unroll 16
              for (unsigned int k = 0; k < flux.size(); ++k)
                parts[k % 2] += flux[k] * slopes[j][k];
              store(i, j, parts[0] + parts[1]);
            }
        }
    }

  private:
    static constexpr unsigned int n_polynomials = Basis::n_polynomials,
                                  n_lower       = Basis::n_lower,
                                  n_enrichments = Basis::n - n_polynomials,
                                  n_factors     = n_lower + 2 * n_enrichments;

    /**
     * A gradient: both components of its polynomial part for each polynomial of
     * degree m - 1, and then the share of each enrichment's gradient.
     */
    using Slope = std::array<Number, 2 * n_lower + n_enrichments>;

    Slope
    slope_of(const unsigned int function) const
    {
      const auto share = [&](const unsigned int i, const unsigned int j) {
        return basis.share(function, packed_index(i + j, j));
      };

      // The derivative of L_a has 2i + 1 times each L_i with a - i odd.
      Slope slope;
#pragma GCC unroll 9
      for (unsigned int k = 0; k < m * m; ++k)
        if (const unsigned int i = k / m, j = k % m; i + j < m)
          {
            Number in_x = share(i + 1, j), in_y = share(i, j + 1);
            if (i + j + 3 <= m)
              {
                in_x += share(i + 3, j);
                in_y += share(i, j + 3);
              }
            for (unsigned int d = 0; d < 2; ++d)
              slope[2 * packed_index(i + j, j) + d] =
                (2. * i + 1) * in_x * x[0].gradient[d] +
                (2. * j + 1) * in_y * x[1].gradient[d];
          }
      for (unsigned int e = 0; e < n_enrichments; ++e)
        slope[2 * n_lower + e] = basis.share(function, n_polynomials + e);
      return slope;
    }

    /**
     * The integrals of a gradient times each one that a Slope's entry stands
     * for.
     */
    Slope
    flux_of(const Slope &slope) const
    {
      const auto factor = [](const unsigned int k, const unsigned int d) {
        return k < n_lower ? k : 2 * k - n_lower + d;
      };
      const auto place = [](const unsigned int k, const unsigned int d) {
        return k < n_lower ? 2 * k + d : n_lower + k;
      };

      constexpr unsigned int count = n_lower + n_enrichments;
      Slope                  flux;
      flux.fill(Number(0.));
#pragma GCC unroll 16
      for (unsigned int l = 0; l < 2 * count; ++l)
#pragma GCC unroll 8
        for (unsigned int k = 0; k < count; ++k)
          flux[place(k, l % 2)] +=
            sums[packed_index(factor(k, l % 2), factor(l / 2, l % 2))] *
            slope[place(l / 2, l % 2)];
      return flux;
    }

    const Basis                           &basis;
    const std::array<Jet<2, 1, Number>, 2> x;

    /// Of the products of the lower polynomials and the components of the
    /// enrichments' gradients.
    std::array<Number, packed_index(n_factors, 0)> sums;
  };



  template <unsigned int m, typename Batch>
  void
  integrate_straight(const HuZhangKernel &kernel,
                     const ChunkCells    &cells,
                     const MomentsJob     job)
  {
    using Number = typename Batch::Number;
    using Basis  = StraightHuZhangBasis<m, Number>;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto  cell = load_cell<2>(batch, cells);
        const Basis basis(kernel, cell);
        batch.store(basis.condition, *job.condition);

        HuZhangEnergies<m, Number> energies(basis);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          energies.add(cells.points[q].reference_point<2>(),
                       cells.points[q].reference_weight *
                         batch.load(
                           job.diffusion.rows[q * job.diffusion.stride]));
        energies.write_laplacian(
          [&](const unsigned int i, const unsigned int j, const Number &entry) {
            batch.store(entry, job.block[i * Basis::n + j]);
          });
      }
  }
} // namespace ncfe::internal

#endif
