#ifndef ncfe_kernels_curved_cell_h
#define ncfe_kernels_curved_cell_h

#include <ncfe/kernels/frames.h>

namespace ncfe::internal
{
  /**
   * What a mapping $F$ adds to the multilinear map $F_1$ of the same vertices:
   * a polynomial on $[-1,1]^d$. It does not own its coefficients.
   */
  template <int dim, typename Number = double>
  struct Bend
  {
    static constexpr unsigned int max_degree = 12;

    static constexpr unsigned int
    n_coefficients(const unsigned int degree)
    {
      return (degree + 1) * (degree + 1) * (dim == 3 ? degree + 1 : 1);
    }

    /**
     * With the derivatives by the reference coordinates.
     */
    template <int order>
    std::array<Jet<dim, order, Number>, dim>
    evaluate(const std::array<double, dim> &xi) const
    {
      using Monomial = Jet<dim, order>;
      std::array<Monomial, dim> x;
      for (int k = 0; k < dim; ++k)
        {
          x[k].value = xi[k];
          if constexpr (order >= 1)
            x[k].gradient[k] = 1;
        }

      std::array<Jet<dim, order, Number>, dim> sum;
      if (!coefficients)
        return sum;
      const std::array<Number, dim> *next    = coefficients;
      const auto                     add_row = [&](Monomial term) {
        for (unsigned int i = 0; i <= degree; ++i, ++next, term = term * x[0])
          for (int d = 0; d < dim; ++d)
            {
              sum[d].value += term.value * (*next)[d];
              for (int a = 0; a < Monomial::n_first; ++a)
                sum[d].gradient[a] += term.gradient[a] * (*next)[d];
              for (int a = 0; a < Monomial::n_second; ++a)
                for (int b = 0; b < dim; ++b)
                  sum[d].hessian[a][b] += term.hessian[a][b] * (*next)[d];
            }
      };
      Monomial layer(1.);
      for (unsigned int l = 0; l <= (dim == 3 ? degree : 0); ++l)
        {
          Monomial row = layer;
          for (unsigned int j = 0; j <= degree; ++j, row = row * x[1])
            add_row(row);
          layer = layer * x[dim - 1];
        }
      return sum;
    }

    /// Those of the monomials, with the first power running fastest. Null for a
    /// straight cell.
    const std::array<Number, dim> *coefficients = nullptr;

    /// In each direction.
    unsigned int degree = 0;
  };



  /**
   * The chain rule at one point: from derivatives by some variables to those by
   * the real coordinates.
   */
  template <int dim, int order, typename Number = double>
  class ChainRule
  {
  public:
    using J = Jet<dim, order, Number>;

    /**
     * Takes the real coordinates as functions of those variables.
     */
    explicit ChainRule(const std::array<J, dim> &x)
      : x(x)
    {
      if constexpr (order >= 1)
        inverse = jacobian_of(x).inverse();
    }

    static SmallMatrix<dim, Number>
    jacobian_of(const std::array<J, dim> &x)
    {
      SmallMatrix<dim, Number> matrix;
      for (int i = 0; i < dim; ++i)
        matrix.entry[i] = x[i].gradient;
      return matrix;
    }

    J
    operator()(const J &f) const
    {
      J result(f.value);
      for (int i = 0; i < J::n_first; ++i)
        {
          result.gradient[i] = f.gradient[0] * inverse.entry[0][i];
          for (int a = 1; a < dim; ++a)
            result.gradient[i] += f.gradient[a] * inverse.entry[a][i];
        }
      for (int a = 0; a < J::n_second; ++a)
        for (int b = 0; b < dim; ++b)
          {
            Number second = f.hessian[a][b];
            for (int i = 0; i < dim; ++i)
              second -= result.gradient[i] * x[i].hessian[a][b];
            for (int i = 0; i < dim; ++i)
              for (int j = 0; j < dim; ++j)
                result.hessian[i][j] +=
                  second * inverse.entry[a][i] * inverse.entry[b][j];
          }
      return result;
    }

  private:
    const std::array<J, dim> x;
    SmallMatrix<dim, Number> inverse{};
  };



  /**
   * A cell's coordinates at a point $F(\xi)$, as functions of the real ones.
   */
  template <typename J, int dim>
  struct CellCoordinates
  {
    std::array<J, dim> reference;

    /// In the MidlineAxes of the straight cell. They are affine.
    std::array<J, dim> midline;

    /// Those of $F_1(\xi)$. Unlike the others, they stay within the straight
    /// cell.
    std::array<J, dim> straight;
  };



  /**
   * The image of $[-1,1]^d$ under $F = F_1 + $ Bend.
   */
  template <int dim, typename Number = double>
  class CurvedCell
  {
  public:
    using Straight = MultilinearCell<dim, Number>;

    CurvedCell(const Straight &straight, const Bend<dim, Number> &bend)
      : straight(straight)
      , axes(straight)
      , bend(bend)
    {}

    /**
     * The value is that of the Bend, which keeps its digits far from the
     * origin. The derivatives are those of $F$.
     */
    template <int order>
    std::array<Jet<dim, order, Number>, dim>
    displacement(const std::array<double, dim> &xi) const
    {
      auto x = bend.template evaluate<order>(xi);
      if constexpr (order >= 1)
        for (int a = 0; a < dim; ++a)
          for (int b = a; b < (order >= 2 ? dim : a + 1); ++b)
            {
              const auto derivative =
                straight.derivative(Straight::bit(a) | Straight::bit(b), xi);
              for (int i = 0; i < dim; ++i)
                if (a == b)
                  x[i].gradient[a] += derivative[i];
                else if constexpr (order >= 2)
                  x[i].hessian[b][a] = x[i].hessian[a][b] += derivative[i];
            }
      return x;
    }

    SmallMatrix<dim, Number>
    jacobian(const std::array<double, dim> &xi) const
    {
      return ChainRule<dim, 1, Number>::jacobian_of(displacement<1>(xi));
    }

    template <int order>
    CellCoordinates<Jet<dim, order, Number>, dim>
    coordinates(const std::array<double, dim> &xi) const
    {
      using J                                  = Jet<dim, order, Number>;
      const auto                          bent = displacement<order>(xi);
      const ChainRule<dim, order, Number> to_real(bent);

      CellCoordinates<J, dim> x;
      std::array<Number, dim> shift;
      for (int k = 0; k < dim; ++k)
        {
          J variable((Number(xi[k])));
          if constexpr (order >= 1)
            variable.gradient[k] = Number(1.);
          x.reference[k] = to_real(variable);
          shift[k]       = bent[k].value;
        }
      x.straight = axes.from_reference(x.reference);

      std::array<Number, dim> point = axes.components(shift);
      for (int k = 0; k < dim; ++k)
        point[k] += x.straight[k].value;
      x.midline = axes.template jets_at<order>(point);
      return x;
    }

    const Straight                 straight;
    const MidlineAxes<dim, Number> axes;
    const Bend<dim, Number>        bend;
  };
} // namespace ncfe::internal

#endif
