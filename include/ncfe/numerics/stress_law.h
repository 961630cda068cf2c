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

    /**
     * Makes it the field of a body of revolution, at this @p radius, which is
     * the first coordinate. Set the components first.
     */
    void
    revolve(const double radius)
    {
      inverse_radius = radius > 0 ? 1 / radius : 0;
      hoop_strain    = radius > 0 ? value[0] / radius : gradient[0][0].value;
      for (unsigned int j = 0; j < dim; ++j)
        hoop_strain.gradient[j] =
          inverse_radius *
          (gradient[0][j].value - (j == 0) * hoop_strain.value);
    }

    double
    divergence() const
    {
      double sum = hoop_strain.value;
      for (unsigned int i = 0; i < dim; ++i)
        sum += gradient[i][i].value;
      return sum;
    }

    Tensor<2, dim>
    stress(const StressLaw<Number> &law) const
    {
      const auto     sigma = stress_jets(law);
      Tensor<2, dim> values;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          values[i][j] = sigma[i][j].value;
      return values;
    }

    /**
     * In 2D, that across the plane: in plane strain, or along a circle of a
     * body of revolution.
     */
    double
    transverse_stress(const StressLaw<Number> &law) const
    {
      return (law.a.value + law.b.value) * hoop_strain.value +
             law.lambda.value * divergence() - pressure.value;
    }

    /**
     * $\theta\,(u\cdot\nabla)u - \nabla\cdot\sigma$.
     */
    Tensor<1, dim>
    force(const StressLaw<Number> &law, const double theta) const
    {
      const auto     sigma = stress_jets(law);
      Tensor<1, dim> f;
      f[0] = inverse_radius * transverse_stress(law);
      for (unsigned int i = 0; i < dim; ++i)
        {
          f[i] -= inverse_radius * sigma[i][0].value;
          for (unsigned int j = 0; j < dim; ++j)
            f[i] +=
              theta * value[j] * gradient[i][j].value - sigma[i][j].gradient[j];
        }
      return f;
    }

    Tensor<1, dim>                           value;
    std::array<std::array<Number, dim>, dim> gradient;
    Number                                   pressure;

    /// $u_r/r$ and $1/r$. They are zero without revolve().
    Number hoop_strain    = 0.;
    double inverse_radius = 0;

  private:
    auto
    stress_jets(const StressLaw<Number> &law) const
    {
      return law.stress(gradient, pressure - law.lambda * hoop_strain);
    }
  };
} // namespace ncfe

#endif
