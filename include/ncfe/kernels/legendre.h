#ifndef ncfe_kernels_legendre_h
#define ncfe_kernels_legendre_h

#include <ncfe/kernels/jet.h>

namespace ncfe::internal
{
  /**
   * Writes the Legendre polynomials $L_0$ to $L_n$, with $L_k(1)=1$, of a jet
   * on $[-1,1]$.
   */
  template <typename J>
  void
  legendre_jets(const J &x, const unsigned int n, J *const L)
  {
    using Number = decltype(x.value);
    L[0]         = J(Number(1.));
    if (n > 0)
      L[1] = x;
    for (unsigned int k = 1; k < n; ++k)
      {
        const J product = x * L[k];
        L[k + 1]        = product + Number(k / (k + 1.)) * (product - L[k - 1]);
      }
  }
} // namespace ncfe::internal

#endif
