#ifndef ncfe_kernels_dense_solve_h
#define ncfe_kernels_dense_solve_h

#include <ncfe/kernels/lanes.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

namespace ncfe::internal
{
  /**
   * The place of an entry of a symmetric matrix that is stored as the rows of
   * its lower triangle.
   */
  constexpr unsigned int
  packed_index(const unsigned int i, const unsigned int j)
  {
    return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
  }



  /**
   * Calls @p use with the first index and the size of groups that cover
   * [begin, end). Working on four at a time hides the latency of each sum.
   */
  template <typename Use>
  void
  in_groups(std::size_t begin, const std::size_t end, const Use &use)
  {
    for (; begin + 4 <= end; begin += 4)
      use(begin, std::integral_constant<std::size_t, 4>());
    for (; begin < end; ++begin)
      use(begin, std::integral_constant<std::size_t, 1>());
  }



  /**
   * The products of a vector with @p n rows that lie @p stride apart.
   */
  template <std::size_t n, typename Number>
  std::array<Number, n>
  dot_products(const Number     *rows,
               const std::size_t stride,
               const Number     *vector,
               const std::size_t length)
  {
    std::array<Number, n> sums;
    sums.fill(Number(0.));
    for (std::size_t k = 0; k < length; ++k)
#pragma GCC unroll 4
      for (std::size_t i = 0; i < n; ++i)
        sums[i] += rows[i * stride + k] * vector[k];
    return sums;
  }



  /**
   * Adds a multiple of a vector to each of such rows.
   */
  template <std::size_t n, typename Number, typename Entry>
  void
  add_multiples(Number                     *rows,
                const std::size_t           stride,
                const std::array<Number, n> factors,
                const Entry                *vector,
                const std::size_t           length)
  {
    for (std::size_t k = 0; k < length; ++k)
      {
        const Number entry(vector[k]);
#pragma GCC unroll 4
        for (std::size_t i = 0; i < n; ++i)
          rows[i * stride + k] += factors[i] * entry;
      }
  }



  /**
   * Solves a system of size @p n for @p n_rhs right-hand sides. @p columns
   * holds the matrix and then those, column by column; the solutions replace
   * them. Householder reflections need no pivoting, so all lanes of a batch
   * take the same path.
   */
  template <typename Number>
  void
  solve_in_place(Number *const     columns,
                 const std::size_t n,
                 const std::size_t n_rhs)
  {
    using std::sqrt;
    for (std::size_t c = 0; c < n; ++c)
      {
        Number *const v        = columns + c * n + c;
        const Number  norm     = sqrt(dot_products<1>(v, 0, v, n - c)[0]);
        const Number  diagonal = select(*v > Number(0.), -norm, norm);
        *v -= diagonal;
        const Number scale = 1. / (diagonal * *v);
        in_groups(c + 1,
                  n + n_rhs,
                  [&](const std::size_t first, const auto size) {
                    Number *const u = columns + first * n + c;
                    auto factors    = dot_products<size.value>(u, n, v, n - c);
                    for (Number &factor : factors)
                      factor *= scale;
                    add_multiples(u, n, factors, v, n - c);
                  });
        *v = 1. / diagonal;
      }

    for (std::size_t c = n; c-- > 0;)
      in_groups(n, n + n_rhs, [&](const std::size_t first, const auto size) {
        const Number *const            v = columns + c * n;
        Number *const                  u = columns + first * n;
        std::array<Number, size.value> factors;
        for (std::size_t r = 0; r < size; ++r)
          factors[r] = -(u[r * n + c] *= v[c]);
        add_multiples(u, n, factors, v, c);
      });
  }
} // namespace ncfe::internal

#endif
