#ifndef ncfe_common_taylor_h
#define ncfe_common_taylor_h

#include <ncfe/kernels/jet.h>

#include "formula_functions.h"

namespace ncfe::apps
{
  /**
   * A function of x and y near a point, up to its fourth derivatives. It has
   * the arithmetic of Jet, which ends at the second.
   */
  struct Taylor
  {
    static constexpr int order = 4;

    Taylor(const double constant = 0)
      : value(constant)
    {}

    /**
     * The coefficient of $x^iy^j$.
     */
    double &
    operator()(const int i, const int j)
    {
      return i + j == 0 ? value : terms[index(i, j)];
    }

    double
    operator()(const int i, const int j) const
    {
      return i + j == 0 ? value : terms[index(i, j)];
    }

    /**
     * The derivative by $x^i y^j$, where $i+j\le2$.
     */
    Jet<2>
    derivative(const int i, const int j) const;

    /**
     * $f$ of this function, from $f$ and its derivatives at #value.
     */
    Taylor
    chain(const double f, const UnaryFunction::Derivatives &derivatives) const;

    double                 value;
    std::array<double, 14> terms = {};

  private:
    static constexpr int
    index(const int i, const int j)
    {
      return (i + j) * (i + j + 1) / 2 + j - 1;
    }
  };

  Taylor
  operator+(Taylor u, const Taylor &v);

  Taylor
  operator-(const Taylor &u, const Taylor &v);

  Taylor
  operator*(const double factor, Taylor u);

  Taylor
  operator*(const Taylor &u, const Taylor &v);

  Taylor
  operator/(const Taylor &u, const Taylor &v);
} // namespace ncfe::apps

#endif
