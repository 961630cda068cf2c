#ifndef ncfe_kernels_hu_zhang_h
#define ncfe_kernels_hu_zhang_h

#include <ncfe/kernels/dense_solve.h>
#include <ncfe/kernels/frames.h>
#include <ncfe/kernels/legendre.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

// The one construction behind all elements of Hu and Zhang. The moments on
// the edges and in the cell determine a function of the larger space, ER or
// ER+. A shape function is the one with prescribed moments.

namespace ncfe::internal
{
  /**
   * The space ER for an odd degree m, and ER+ for an even one.
   */
  struct HuZhangSpace
  {
    unsigned int degree;
    bool         is_mapped;
    /// For odd m, the factors of $xL_m(y)$ and $yL_m(x)$ in the first
    /// enrichment.
    std::array<double, 2> mixed_terms;

    unsigned int
    n_interior_moments() const
    {
      return degree < 4 ? 0 : (degree - 2) * (degree - 3) / 2;
    }

    unsigned int
    size() const
    {
      return 4 * degree + n_interior_moments() + (degree + 1) % 2;
    }

    /**
     * Writes the products $L_i(\xi)L_j(\eta)$, sorted by $i+j$ and then by $j$,
     * and then the enrichments. Without the last, the space is R or R+.
     */
    template <typename J>
    void
    evaluate(const std::array<J, 2> &reference,
             const std::array<J, 2> &midline,
             std::vector<J>         &scratch,
             J                      *span) const
    {
      using Number         = decltype(J::value);
      const unsigned int m = degree;
      scratch.resize(2 * (m + 2));
      J *const Lx = scratch.data(), *const Ly = Lx + m + 2;

      const auto &xi = is_mapped ? reference : midline;
      legendre_jets(xi[0], m, Lx);
      legendre_jets(xi[1], m, Ly);
      for (unsigned int sum = 0; sum <= m; ++sum)
        for (unsigned int j = 0; j <= sum; ++j)
          *span++ = Lx[sum - j] * Ly[j];

      // In midline coordinates, these would make some convex cells singular.
      const J &x = reference[0], &y = reference[1];
      legendre_jets(x, m + 1, Lx);
      legendre_jets(y, m + 1, Ly);
      if (m % 2 == 0)
        {
          *span++ = x * (Ly[m] - Number(1.));
          *span++ = y * (Lx[m] - Number(1.));
          *span   = x * Ly[m + 1] - y * Lx[m + 1];
          return;
        }
      if (m > 1)
        *span++ = Number(mixed_terms[0]) * (x * Ly[m]) +
                  Number(mixed_terms[1]) * (y * Lx[m]);
      *span = Lx[m + 1] - Ly[m + 1];
    }
  };



  struct HuZhangTables
  {
    /// A Gauss rule on [-1,1] with weights of sum one.
    std::vector<double> points, weights;
    /// For each point, its factor in the m DoFs of an edge and in moment m.
    std::vector<double> edge_factors;
    /// For each shape function, its functionals' values.
    std::vector<double> moments;
    /// For a mapped space: each shape function's coefficients in the span.
    std::vector<double> coefficients;
  };



  /**
   * Unlike the other kernels, its size is known at run time only.
   */
  struct HuZhangKernel
  {
    static constexpr unsigned int n_dofs = 0;

    /// The condition number beyond which a cell is refused.
    static constexpr double largest_condition = 1e8;

    HuZhangSpace                         space;
    bool                                 is_frame;
    std::shared_ptr<const HuZhangTables> tables;
  };



  /**
   * Keeps its memory from cell to cell.
   */
  template <typename Number>
  class HuZhangBasis
  {
  public:
    explicit HuZhangBasis(const HuZhangKernel &kernel)
      : space(kernel.space)
      , tables(*kernel.tables)
      , n(space.size())
      , n_used(n - kernel.is_frame)
      , columns(2 * n * n)
      , work(n)
    {
      for (std::size_t k = 0; k < tables.coefficients.size(); ++k)
        columns[n * n + k] = Number(tables.coefficients[k]);
    }

    std::size_t
    size() const
    {
      return n;
    }

    /**
     * Returns an estimate of the local system's condition number.
     */
    Number
    reinit(const MultilinearCell<2, Number> &shape)
    {
      cell.emplace(shape);
      midline.emplace(shape);
      if (!tables.coefficients.empty())
        return Number(1.);

      for (std::size_t k = 0; k < n * n; ++k)
        {
          columns[k]         = Number(0.);
          columns[n * n + k] = Number(tables.moments[k]);
        }
      add_edge_rows();
      add_interior_rows();

      using std::sqrt;
      const Number matrix_norm = norm_square(columns.data());
      solve_in_place(columns.data(), n, n);
      return sqrt(matrix_norm * norm_square(coefficients())) * (1. / n);
    }

    /**
     * Of the span's function @p k in the shape function @p i.
     */
    Number
    share(const std::size_t i, const std::size_t k) const
    {
      return k < n_used ? coefficients()[i * n + k] : Number(0.);
    }

    const Number *
    coefficients() const
    {
      return columns.data() + n * n;
    }

    /**
     * The result holds until the next call.
     */
    template <int order>
    const Jet<2, order, Number> *
    evaluate(const std::array<double, 2> &xi)
    {
      return combine(evaluate_span<order>(xi));
    }

    template <int order>
    const Jet<2, order, Number> *
    combine(const Jet<2, order, Number> *const span)
    {
      auto &phi = std::get<order>(jets).phi;
      phi.resize(n);
      for (std::size_t i = 0; i < n; ++i)
        {
          Jet<2, order, Number> sum;
          for (std::size_t k = 0; k < n_used; ++k)
            sum = sum + coefficients()[i * n + k] * span[k];
          phi[i] = sum;
        }
      return phi.data();
    }

    template <int order>
    const Jet<2, order, Number> *
    evaluate_span(const std::array<double, 2> &xi)
    {
      Jets<order> &own = std::get<order>(jets);
      own.span.resize(n);
      space.evaluate(cell->template reference_coordinates<order>(xi),
                     midline->template coordinates<order>(xi),
                     own.scratch,
                     own.span.data());
      return own.span.data();
    }

  private:
    template <int order>
    struct Jets
    {
      std::vector<Jet<2, order, Number>> scratch, span, phi;
    };

    /**
     * Adds the span's values, times each of the @p factors, to as many rows.
     */
    template <typename Factor>
    void
    add_to_rows(const std::size_t              first_row,
                const Factor *const            factors,
                const std::size_t              n_factors,
                const Jet<2, 0, Number> *const span)
    {
      in_groups(0, n, [&](const std::size_t first, const auto size) {
        std::array<Number, size.value> values;
        for (std::size_t i = 0; i < size; ++i)
          values[i] = span[first + i].value;
        add_multiples(
          &columns[first * n + first_row], n, values, factors, n_factors);
      });
    }

    void
    add_edge_rows()
    {
      const unsigned int m = space.degree;
      for (unsigned int face = 0; face < 4; ++face)
        for (std::size_t q = 0; q < tables.points.size(); ++q)
          {
            std::array<double, 2> xi;
            xi[face / 2]     = face % 2 ? 1. : -1.;
            xi[1 - face / 2] = tables.points[q];

            const auto *const   span    = evaluate_span<0>(xi);
            const double *const factors = &tables.edge_factors[q * (m + 1)];
            add_to_rows(face * m, factors, m, span);
            if (m % 2 == 0)
              {
                const double share = factors[m] / 4;
                add_to_rows(n - 1, &share, 1, span);
              }
          }
    }

    void
    add_interior_rows()
    {
      const unsigned int m = space.degree;
      if (m < 4)
        return;

      const Number scale = 1. / cell->jacobian({{0., 0.}}).determinant();
      for (std::size_t a = 0; a < tables.points.size(); ++a)
        for (std::size_t b = 0; b < tables.points.size(); ++b)
          {
            const std::array<double, 2> xi = {
              {tables.points[a], tables.points[b]}};
            const auto *const span   = evaluate_span<0>(xi);
            const Number      weight = tables.weights[a] * tables.weights[b] *
                                  scale * cell->jacobian(xi).determinant();
            for (unsigned int sum = 0, k = 0; sum + 4 <= m; ++sum)
              for (unsigned int j = 0; j <= sum; ++j, ++k)
                work[k] =
                  (2. * (sum - j) + 1) * (2. * j + 1) * weight * span[k].value;
            add_to_rows(4 * m, work.data(), space.n_interior_moments(), span);
          }
    }

    Number
    norm_square(const Number *const matrix) const
    {
      Number sum(0.);
      for (std::size_t k = 0; k < n * n; ++k)
        sum += matrix[k] * matrix[k];
      return sum;
    }

    const HuZhangSpace   space;
    const HuZhangTables &tables;
    /// A frame has as many shape functions as ER has, and no share of the last
    /// enrichment.
    const std::size_t n, n_used;

    std::optional<MultilinearCell<2, Number>> cell;
    std::optional<MidlineAxes<2, Number>>     midline;
    /// The functionals of the span, then the shape functions' coefficients.
    std::vector<Number>                   columns;
    std::vector<Number>                   work;
    std::tuple<Jets<0>, Jets<1>, Jets<2>> jets;
  };
} // namespace ncfe::internal

#endif
