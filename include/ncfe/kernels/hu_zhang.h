#ifndef ncfe_kernels_hu_zhang_h
#define ncfe_kernels_hu_zhang_h

#include <ncfe/kernels/curved_cell.h>
#include <ncfe/kernels/dense_solve.h>
#include <ncfe/kernels/four_dof.h>
#include <ncfe/kernels/legendre.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

// The one construction behind all elements of Hu and Zhang. The moments on
// the edges and in the cell determine a function of the larger space, ER or
// ER+. A shape function is the one with prescribed moments. On curved cells
// it serves the elements of first order too, whose closed forms do not hold
// there.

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

    /**
     * The others are for the degree one, and polynomials in
     * CellCoordinates::straight. In the real coordinates they would make thin
     * bent cells singular.
     */
    enum class Enrichment
    {
      hu_zhang,
      rotated,
      quartic,
      both_squares
    };

    Enrichment     enrichment = Enrichment::hu_zhang;
    ChoSheenKernel quartic    = {};

    unsigned int
    n_interior_moments() const
    {
      return degree < 4 ? enrichment == Enrichment::both_squares :
                          (degree - 2) * (degree - 3) / 2;
    }

    unsigned int
    size() const
    {
      return 4 * degree + n_interior_moments() + (degree + 1) % 2;
    }

    template <typename J, typename Number>
    void
    evaluate_first_order(const CellCoordinates<J, 2> &x,
                         const DiagonalAxes<Number>  &axes,
                         J *const                     span) const
    {
      span[0] = J(Number(1.));
      span[1] = x.midline[0];
      span[2] = x.midline[1];
      if (enrichment == Enrichment::both_squares)
        for (unsigned int d = 0; d < 2; ++d)
          span[3 + d] = x.straight[d] * x.straight[d];
      else if (enrichment == Enrichment::rotated)
        span[3] = x.straight[0] * x.straight[0] - x.straight[1] * x.straight[1];
      else
        span[3] = ChoSheenKernel::mu(axes.from_midline(x.straight),
                                     axes.h1,
                                     axes.h2,
                                     quartic.cell_parameter(axes));
    }

    /**
     * Writes the products $L_i(\xi)L_j(\eta)$, sorted by $i+j$ and then by $j$,
     * and then the enrichments. Without the last, the space is R or R+. @p
     * scratch needs room for 2m + 4.
     */
    template <typename J>
    void
    evaluate(const std::array<J, 2> &reference,
             const std::array<J, 2> &midline,
             J *const                scratch,
             J                      *span) const
    {
      using Number         = decltype(J::value);
      const unsigned int m = degree;
      J *const Lx = scratch, *const Ly = Lx + m + 2;

      const auto &xi = is_mapped ? reference : midline;
      legendre_jets(xi[0], m, Lx);
      legendre_jets(xi[1], m, Ly);
#pragma GCC unroll 4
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
      , is_frame(kernel.is_frame)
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
    reinit(const MultilinearCell<2, Number> &shape,
           const Bend<2, Number>            &bend = {})
    {
      cell.emplace(shape, bend);
      n_used = n - (is_frame && !bend.coefficients);
      diagonals.emplace(shape);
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
     * Of the local system, up to a sign that all cells share.
     */
    Number
    determinant() const
    {
      Number product(1.);
      for (std::size_t k = 0; k < n && tables.coefficients.empty(); ++k)
        product /= columns[k * n + k];
      return product;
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
      own.scratch.resize(2 * space.degree + 4);
      const bool is_first_order =
        space.enrichment != HuZhangSpace::Enrichment::hu_zhang;
      if (!cell->bend.coefficients && !is_first_order)
        space.evaluate(cell->straight.template reference_coordinates<order>(xi),
                       cell->axes.template coordinates<order>(xi),
                       own.scratch.data(),
                       own.span.data());
      else if (const auto x = cell->template coordinates<order>(xi);
               is_first_order)
        space.evaluate_first_order(x, *diagonals, own.span.data());
      else
        space.evaluate(x.reference,
                       x.midline,
                       own.scratch.data(),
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
      const unsigned int n_moments = space.n_interior_moments();
      if (n_moments == 0)
        return;

      const auto for_each_point = [this](const auto &use) {
        for (std::size_t a = 0; a < tables.points.size(); ++a)
          for (std::size_t b = 0; b < tables.points.size(); ++b)
            use(std::array<double, 2>{{tables.points[a], tables.points[b]}},
                tables.weights[a] * tables.weights[b]);
      };
      const auto jacobian = [this](const std::array<double, 2> &xi) {
        return (cell->bend.coefficients ? cell->jacobian(xi) :
                                          cell->straight.jacobian(xi))
          .determinant();
      };

      Number area(0.);
      for_each_point([&](const auto &xi, const double weight) {
        area += weight * jacobian(xi);
      });
      const Number scale = 1. / area;
      for_each_point([&](const auto &xi, const double weight) {
        const auto *const span = this->template evaluate_span<0>(xi);
        const Number      JxW  = weight * scale * jacobian(xi);
        for (unsigned int sum = 0, k = 0; k < n_moments; ++sum)
          for (unsigned int j = 0; j <= sum; ++j, ++k)
            work[k] = (2. * (sum - j) + 1) * (2. * j + 1) * JxW * span[k].value;
        add_to_rows(4 * space.degree, work.data(), n_moments, span);
      });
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
    const std::size_t    n;
    const bool           is_frame;
    /// A frame has as many shape functions as ER has. On a straight cell they
    /// have no share of the last enrichment.
    std::size_t n_used = 0;

    std::optional<CurvedCell<2, Number>> cell;
    std::optional<DiagonalAxes<Number>>  diagonals;
    /// The functionals of the span, then the shape functions' coefficients.
    std::vector<Number>                   columns;
    std::vector<Number>                   work;
    std::tuple<Jets<0>, Jets<1>, Jets<2>> jets;
  };
} // namespace ncfe::internal

#endif
