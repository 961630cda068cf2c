#ifndef ncfe_kernels_jet_h
#define ncfe_kernels_jet_h

#include <array>

namespace ncfe
{
  /**
   * The value of a function of @p dim variables at one point, with its
   * derivatives up to @p order (at most two). Arithmetic on jets applies the
   * rules of differentiation, so a formula for a function also yields its
   * gradient and Hessian:
   * @code
   * const auto [x, y] = cell.midline_coordinates(unit_point);
   * const Jet<2> mu   = x * x - y * y;
   * @endcode
   *
   * @p Number is `double` or a SIMD batch. deal.II's own automatic
   * differentiation needs an optional package and cannot hold batches.
   */
  template <int dim, int order = 2, typename Number = double>
  struct Jet
  {
    static constexpr int n_first  = order >= 1 ? dim : 0;
    static constexpr int n_second = order >= 2 ? dim : 0;

    Number                                             value;
    std::array<Number, n_first>                        gradient;
    std::array<std::array<Number, n_second>, n_second> hessian;

    /**
     * A constant function.
     */
    Jet(const Number &constant = Number(0.))
      : value(constant)
    {
      for (int i = 0; i < n_first; ++i)
        gradient[i] = Number(0.);
      for (int i = 0; i < n_second; ++i)
        for (int j = 0; j < n_second; ++j)
          hessian[i][j] = Number(0.);
    }

    /**
     * The jet of $f\circ u$, where $u$ is this jet, from $f$, $f'$ and $f''$
     * at #value.
     */
    Jet
    chain(const Number &f, const Number &df, const Number &d2f) const
    {
      Jet result   = df * *this;
      result.value = f;
      for (int i = 0; i < n_second; ++i)
        for (int j = 0; j < n_second; ++j)
          result.hessian[i][j] += d2f * gradient[i] * gradient[j];
      return result;
    }

    friend Jet
    operator+(const Jet &u, const Jet &v)
    {
      return entrywise(u, v, [](const Number &a, const Number &b) {
        return a + b;
      });
    }

    friend Jet
    operator-(const Jet &u, const Jet &v)
    {
      return entrywise(u, v, [](const Number &a, const Number &b) {
        return a - b;
      });
    }

    friend Jet
    operator*(const Number &factor, const Jet &u)
    {
      return entrywise(u, u, [&](const Number &a, const Number &) {
        return factor * a;
      });
    }

    friend Jet
    operator*(const Jet &u, const Jet &v)
    {
      Jet result   = v.value * u + u.value * v;
      result.value = u.value * v.value;
      for (int i = 0; i < n_second; ++i)
        for (int j = 0; j < n_second; ++j)
          result.hessian[i][j] +=
            u.gradient[i] * v.gradient[j] + u.gradient[j] * v.gradient[i];
      return result;
    }

    friend Jet
    operator/(const Jet &u, const Jet &v)
    {
      const Number r = 1. / v.value;
      return u * v.chain(r, -r * r, 2. * r * r * r);
    }

    friend Jet
    operator+(Jet u, const Number &shift)
    {
      u.value += shift;
      return u;
    }

    friend Jet
    operator+(const Number &shift, const Jet &u)
    {
      return u + shift;
    }

    friend Jet
    operator-(const Jet &u, const Number &shift)
    {
      return u + (-shift);
    }

    friend Jet
    operator-(const Jet &u)
    {
      return Number(-1.) * u;
    }

    friend Jet
    operator*(const Jet &u, const Number &factor)
    {
      return factor * u;
    }

  private:
    template <typename Operation>
    static Jet
    entrywise(const Jet &u, const Jet &v, const Operation &operation)
    {
      Jet result(operation(u.value, v.value));
      for (int i = 0; i < n_first; ++i)
        result.gradient[i] = operation(u.gradient[i], v.gradient[i]);
      for (int i = 0; i < n_second; ++i)
        for (int j = 0; j < n_second; ++j)
          result.hessian[i][j] = operation(u.hessian[i][j], v.hessian[i][j]);
      return result;
    }
  };
} // namespace ncfe

#endif
