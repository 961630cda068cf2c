#ifndef ncfe_common_stress_law_h
#define ncfe_common_stress_law_h

#include <ncfe/fe/basis_evaluator.h>

// Flow and elasticity share one constitutive law. Its numbers are doubles, or
// Jet objects where the divergence of the stress is needed.

namespace ncfe::apps
{
  template <int dim, typename Number>
  using Components = std::array<std::array<Number, dim>, dim>;

  /**
   * $\sigma = a\nabla u + b\nabla u^T + (\lambda\nabla\cdot u - p) I$.
   */
  template <typename Number>
  struct StressLaw
  {
    Number a, b, lambda;

    template <int dim>
    Components<dim, Number>
    stress(const Components<dim, Number> &gradient,
           const Number                  &pressure) const
    {
      Number isotropic = -pressure;
      for (unsigned int i = 0; i < dim; ++i)
        isotropic = isotropic + lambda * gradient[i][i];

      Components<dim, Number> sigma;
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
      const auto     sigma = law.template stress<dim>(gradient, pressure);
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
      const auto     sigma = law.template stress<dim>(gradient, pressure);
      Tensor<1, dim> f;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          f[i] +=
            theta * value[j] * gradient[i][j].value - sigma[i][j].gradient[j];
      return f;
    }

    Tensor<1, dim>          value;
    Components<dim, Number> gradient;
    Number                  pressure;
  };
} // namespace ncfe::apps

#endif
