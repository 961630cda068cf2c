#ifndef ncfe_kernels_four_dof_h
#define ncfe_kernels_four_dof_h

#include <ncfe/kernels/frames.h>

#include <array>

// Closed-form bases of the spaces span{1, x, y, mu} with one DoF per edge.
//
// Each struct here is a plain description of an element. Its member template
// Basis is built from a cell, and evaluates all shape functions at a point of
// [-1,1]^2, in the order of deal.II's faces.

namespace ncfe::internal
{
  /**
   * The nodal basis of span{1, x, y, mu} in the diagonal axes. The weights
   * P, R and G depend on mu.
   */
  template <typename Number>
  class DiagonalBasis
  {
  public:
    struct Weights
    {
      Number P1, P2, R1, R2, G;
    };

    DiagonalBasis(const DiagonalAxes<Number> &axes, const Weights &w)
    {
      const Number &h1 = axes.h1, &h2 = axes.h2, &s = axes.inverse_area;

      affine[0] = {{-0.5 * s * h2, s * h2 * w.P1, s * w.R2}};
      affine[1] = {{-0.5 * s * h1, s * w.R1, s * h1 * w.P2}};
      affine[2] = {{0.5 * s, -s * w.R1, -s * w.R2}};
      affine[3] = {{0.5 * s * h1 * h2, -s * h2 * w.P1, -s * h1 * w.P2}};
      mu_factor = s * w.G;
    }

    template <typename J>
    std::array<J, 4>
    combine(const std::array<J, 2> &x, const J &mu) const
    {
      const J          scaled_mu = mu_factor * mu;
      std::array<J, 4> phi;
      for (unsigned int i = 0; i < 4; ++i)
        {
          const J p = affine[i][1] * x[0] + affine[i][2] * x[1] + affine[i][0];
          phi[i]    = i < 2 ? p - scaled_mu : p + scaled_mu;
        }
      return phi;
    }

  private:
    std::array<std::array<Number, 3>, 4> affine;
    Number                               mu_factor;
  };



  /**
   * mu = xy in the diagonal axes, with edge means.
   */
  struct RotatedQ1Kernel
  {
    static constexpr unsigned int n_dofs = 4;

    template <typename Number>
    class Basis
    {
    public:
      Basis(const RotatedQ1Kernel &, const MultilinearCell<2, Number> &cell)
        : axes(cell)
        , basis(axes,
                {Number(1.), Number(1.), Number(1.), Number(1.), Number(3.)})
      {}

      template <int order>
      auto
      evaluate(const std::array<double, 2> &xi) const
      {
        return at(axes.template coordinates<order>(xi));
      }

      template <int order>
      auto
      at_midline_point(const std::array<Number, 2> &point) const
      {
        return at(axes.template at_midline_point<order>(point));
      }

    private:
      template <typename J>
      std::array<J, 4>
      at(const std::array<J, 2> &x) const
      {
        return basis.combine(x, x[0] * x[1]);
      }


      DiagonalAxes<Number>  axes;
      DiagonalBasis<Number> basis;
    };
  };



  /**
   * mu = xy (q(x,h1) + c q(y,h2)) in the diagonal axes. The quartic elements
   * differ only in how c depends on the cell.
   */
  struct ChoSheenKernel
  {
    static constexpr unsigned int n_dofs = 4;

    enum class Scaling
    {
      as_labelled,
      // As if each diagonal were labelled from the end that is farther from
      // the crossing.
      canonical,
      // The element of Jeon et al.
      midline
    };

    double  parameter;
    Scaling scaling;

    template <typename Number>
    Number
    cell_parameter(const DiagonalAxes<Number> &axes) const
    {
      const Number &h1 = axes.h1, &h2 = axes.h2;
      if (scaling == Scaling::canonical)
        return parameter * select(h1 < Number(-1.), h1 * h1, Number(1.)) /
               select(h2 < Number(-1.), h2 * h2, Number(1.));
      if (scaling == Scaling::midline)
        {
          const Number ratio = (1. - h1) / (1. - h2);
          return parameter * ratio * ratio;
        }
      return Number(parameter);
    }

    template <typename J, typename Number>
    static J
    mu(const std::array<J, 2> &x,
       const Number           &h1,
       const Number           &h2,
       const Number           &c)
    {
      const auto q = [](const J &z, const Number &h) {
        return z * (z - 0.3 * (1. + h)) + 0.15 * h;
      };
      return x[0] * x[1] * (q(x[0], h1) + c * q(x[1], h2));
    }

    template <typename Number>
    class Basis
    {
    public:
      Basis(const ChoSheenKernel             &kernel,
            const MultilinearCell<2, Number> &cell)
        : axes(cell)
        , c(kernel.cell_parameter(axes))
        , basis(axes, weights())
      {}

      template <int order>
      auto
      evaluate(const std::array<double, 2> &xi) const
      {
        return at(axes.template coordinates<order>(xi));
      }

      template <int order>
      auto
      at_midline_point(const std::array<Number, 2> &point) const
      {
        return at(axes.template at_midline_point<order>(point));
      }

    private:
      template <typename J>
      std::array<J, 4>
      at(const std::array<J, 2> &x) const
      {
        return basis.combine(x, mu(x, axes.h1, axes.h2, c));
      }


      typename DiagonalBasis<Number>::Weights
      weights() const
      {
        const Number &h1 = axes.h1, &h2 = axes.h2;
        const Number  g1 = h1 * (h1 + 1.) + 1., g2 = h2 * (h2 + 1.) + 1.;
        const Number  r = 1. / (g1 + c * g2);
        return {r * (g1 + c * h2 * h2),
                r * (c * g2 + h1 * h1),
                r * (g1 + c),
                r * (c * g2 + 1.),
                r * 20.};
      }

      DiagonalAxes<Number>  axes;
      Number                c;
      DiagonalBasis<Number> basis;
    };
  };



  /**
   * mu = theta(x) - theta(y) on the reference cell, with
   * theta(z) = z^2 + quartic z^4.
   */
  struct MappedKernel
  {
    static constexpr unsigned int n_dofs = 4;

    double quartic;

    /**
     * The DoF of mu on the edge x = 1.
     */
    double dof_of_mu;

    template <typename J>
    J
    theta(const J &z) const
    {
      using Number   = decltype(z.value);
      const J square = z * z;
      return square * (Number(quartic) * square + Number(1.));
    }

    template <typename Number>
    class Basis;
  };

  template <typename Number>
  class MappedKernel::Basis
  {
  public:
    Basis(const MappedKernel &kernel, const MultilinearCell<2, Number> &cell)
      : kernel(kernel)
      , cell(cell)
      , mu_factor(0.25 / kernel.dof_of_mu)
    {}

    template <int order>
    auto
    evaluate(const std::array<double, 2> &xi) const
    {
      const auto x  = cell.template reference_coordinates<order>(xi);
      const auto mu = mu_factor * (kernel.theta(x[0]) - kernel.theta(x[1]));

      std::array<Jet<2, order, Number>, 4> phi;
      for (unsigned int i = 0; i < 4; ++i)
        {
          const auto p = Number(i % 2 ? 0.5 : -0.5) * x[i / 2] + Number(0.25);
          phi[i]       = i < 2 ? p + mu : p - mu;
        }
      return phi;
    }

  private:
    MappedKernel               kernel;
    MultilinearCell<2, Number> cell;
    Number                     mu_factor;
  };
} // namespace ncfe::internal

#endif
