#ifndef ncfe_numerics_stress_law_h
#define ncfe_numerics_stress_law_h

#include <ncfe/fe/basis_evaluator.h>

// Flow and elasticity share one constitutive law. Its numbers are doubles, or
// Jet objects where the divergence of the stress is needed.

namespace ncfe
{
  /**
   * $\sigma = a\nabla u + b\nabla u^T + (\lambda\nabla\cdot u - p) I$, and
   * $\nabla\cdot u + c\,p = 0$ with the compliance $c$.
   */
  template <typename Number>
  struct StressLaw
  {
    Number a, b, lambda;
    double compliance = 0;

    template <typename Rows>
    Rows
    stress(const Rows &gradient, const Number &pressure) const
    {
      constexpr unsigned int dim       = std::tuple_size_v<Rows>;
      Number                 isotropic = -pressure;
      for (unsigned int i = 0; i < dim; ++i)
        isotropic = isotropic + lambda * gradient[i][i];

      Rows sigma;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          sigma[i][j] = a * gradient[i][j] + b * gradient[j][i] +
                        Number(i == j ? isotropic : Number(0.));
      return sigma;
    }
  };



  /**
   * A vector field and a pressure at a point, with the derivatives that the
   * divergence of the stress needs.
   */
  template <int dim>
  struct FieldJets
  {
    using Number = Jet<dim, 1>;

    void
    set_component(const unsigned int    i,
                  const double          u,
                  const Tensor<1, dim> &first,
                  const Tensor<2, dim> &second)
    {
      value[i] = u;
      for (unsigned int j = 0; j < dim; ++j)
        {
          gradient[i][j].value = first[j];
          for (unsigned int k = 0; k < dim; ++k)
            gradient[i][j].gradient[k] = second[j][k];
        }
    }

    double
    divergence() const
    {
      double sum = 0;
      for (unsigned int i = 0; i < dim; ++i)
        sum += gradient[i][i].value;
      return sum;
    }

    Tensor<2, dim>
    stress(const StressLaw<Number> &law) const
    {
      const auto     sigma = law.stress(gradient, pressure);
      Tensor<2, dim> values;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          values[i][j] = sigma[i][j].value;
      return values;
    }

    /**
     * $\theta\,(u\cdot\nabla)u - \nabla\cdot\sigma$.
     */
    Tensor<1, dim>
    force(const StressLaw<Number> &law, const double theta) const
    {
      const auto     sigma = law.stress(gradient, pressure);
      Tensor<1, dim> f;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          f[i] +=
            theta * value[j] * gradient[i][j].value - sigma[i][j].gradient[j];
      return f;
    }

    Tensor<1, dim>                           value;
    std::array<std::array<Number, dim>, dim> gradient;
    Number                                   pressure;
  };
} // namespace ncfe

#endif
