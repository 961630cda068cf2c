#include "taylor.h"

namespace ncfe::apps
{
  Jet<2>
  Taylor::derivative(const int i, const int j) const
  {
    constexpr std::array<double, order + 1> factorial = {{1, 1, 2, 6, 24}};
    const auto further = [&](const int k, const int l) {
      return (*this)(i + k, j + l) * factorial[i + k] * factorial[j + l];
    };
    Jet<2> jet(further(0, 0));
    jet.gradient = {{further(1, 0), further(0, 1)}};
    jet.hessian  = {
       {{{further(2, 0), further(1, 1)}}, {{further(1, 1), further(0, 2)}}}};
    return jet;
  }



  Taylor
  Taylor::chain(const double                      f,
                const UnaryFunction::Derivatives &derivatives) const
  {
    Taylor change = *this;
    change.value  = 0;

    Taylor result = derivatives.fourth / 24 * change;
    for (const double coefficient :
         {derivatives.third / 6, derivatives.second / 2, derivatives.first})
      {
        result.value = coefficient;
        result       = result * change;
      }
    result.value = f;
    return result;
  }



  Taylor
  operator+(Taylor u, const Taylor &v)
  {
    u.value += v.value;
    for (unsigned int k = 0; k < u.terms.size(); ++k)
      u.terms[k] += v.terms[k];
    return u;
  }



  Taylor
  operator-(const Taylor &u, const Taylor &v)
  {
    return u + -1. * v;
  }



  Taylor
  operator*(const double factor, Taylor u)
  {
    u.value *= factor;
    for (double &term : u.terms)
      term *= factor;
    return u;
  }



  Taylor
  operator*(const Taylor &u, const Taylor &v)
  {
    Taylor product;
#pragma GCC unroll 5
    for (int i = 0; i <= Taylor::order; ++i)
#pragma GCC unroll 5
      for (int j = 0; j <= Taylor::order - i; ++j)
#pragma GCC unroll 5
        for (int k = 0; k <= i; ++k)
#pragma GCC unroll 5
          for (int l = 0; l <= j; ++l)
            product(i, j) += u(k, l) * v(i - k, j - l);
    return product;
  }



  Taylor
  operator/(const Taylor &u, const Taylor &v)
  {
    return u *
           v.chain(1 / v.value, power_derivatives(v.value, 1 / v.value, -1));
  }
} // namespace ncfe::apps
