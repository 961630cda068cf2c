#ifndef ncfe_kernels_dense_solve_h
#define ncfe_kernels_dense_solve_h

#include <ncfe/kernels/lanes.h>

#include <cmath>
#include <cstddef>

namespace ncfe::internal
{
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
    const auto dot = [n](const Number *u, const Number *v, std::size_t i) {
      Number sum(0.);
      for (; i < n; ++i)
        sum += u[i] * v[i];
      return sum;
    };

    for (std::size_t c = 0; c < n; ++c)
      {
        Number *const v        = columns + c * n;
        const Number  norm     = sqrt(dot(v, v, c));
        const Number  diagonal = select(v[c] > Number(0.), -norm, norm);
        v[c] -= diagonal;
        const Number scale = 1. / (diagonal * v[c]);
        for (Number *u = v + n; u != columns + (n + n_rhs) * n; u += n)
          {
            const Number factor = scale * dot(u, v, c);
            for (std::size_t i = c; i < n; ++i)
              u[i] += factor * v[i];
          }
        v[c] = 1. / diagonal;
      }

    for (std::size_t c = n; c-- > 0;)
      for (std::size_t r = 0; r < n_rhs; ++r)
        {
          const Number *const v = columns + c * n;
          Number *const       u = columns + (n + r) * n;
          const Number        x = u[c] * v[c];
          u[c]                  = x;
          for (std::size_t i = 0; i < c; ++i)
            u[i] -= x * v[i];
        }
  }
} // namespace ncfe::internal

#endif
