#ifndef ncfe_kernels_hexahedron_h
#define ncfe_kernels_hexahedron_h

#include <ncfe/kernels/four_dof.h>

#include <type_traits>

// The elements with one DoF per face of a hexahedron. Their basis on the cube
// is known. On other cells its DoFs form a matrix near the identity, which is
// inverted without pivoting, so that all lanes take the same path.

namespace ncfe::internal
{
  /**
   * A face of a hexahedron as $A + Bs + Ct + Dst$ on $[-1,1]^2$. Its area
   * element, projected onto the normal at the center, is proportional to
   * $1 + \alpha s + \beta t$.
   */
  template <typename Number>
  struct BilinearFace
  {
    using Position = std::array<Number, 3>;

    /**
     * @p coefficient takes a set of directions, as in MultilinearCell.
     */
    template <typename Coefficient>
    BilinearFace(const unsigned int face_no, const Coefficient &coefficient)
    {
      const unsigned int n = 1u << (face_no / 2),
                         s = 1u << ((face_no / 2 + 1) % 3), t = 7 - n - s;
      const double side = face_no % 2 ? 1. : -1.;
      for (unsigned int i = 0; i < 3; ++i)
        {
          B[i] = coefficient(s)[i] + side * coefficient(s | n)[i];
          C[i] = coefficient(t)[i] + side * coefficient(t | n)[i];
          D[i] = coefficient(s | t)[i] + side * coefficient(7)[i];
        }
    }

    /**
     * $\alpha$ and $\beta$. The coefficients must be Cartesian.
     */
    std::array<Number, 2>
    taper() const
    {
      const auto dot = [](const Position &u, const Position &v) {
        return MultilinearCell<3, Number>::dot(u, v);
      };
      const Number bb = dot(B, B), bc = dot(B, C), cc = dot(C, C),
                   bd = dot(B, D), cd = dot(C, D);
      const Number scale = 1. / (bb * cc - bc * bc);
      return {{scale * (bb * cd - bc * bd), scale * (cc * bd - bc * cd)}};
    }

    Position B, C, D;
  };



  enum class HexahedronSpace
  {
    /// In the midline coordinates, with face means.
    rotated,

    /// The same with all three squares, and the cell mean.
    extended,

    /// In the reference coordinates.
    mapped
  };



  /**
   * P1 and the differences of theta(x), theta(y) and theta(z), or all three.
   */
  template <HexahedronSpace space>
  struct HexahedronKernel
  {
    static constexpr unsigned int n_dofs =
      space == HexahedronSpace::extended ? 7 : 6;

    MappedKernel shape = {0., 2. / 3};

    /// Whether the DoFs are the values at the faces' centers.
    bool has_midpoint_values = false;

    template <typename Number>
    class Basis;
  };



  template <HexahedronSpace space>
  template <typename Number>
  class HexahedronKernel<space>::Basis
  {
  public:
    Basis(const HexahedronKernel           &kernel,
          const MultilinearCell<3, Number> &cell)
      : kernel(kernel)
      , cell(cell)
      , axes(cell)
    {
      Square dofs;
#pragma GCC unroll 6
      for (unsigned int f = 0; f < 6; ++f)
        dofs[f] = cube_functions(face_means(f));
      if constexpr (space == HexahedronSpace::extended)
        dofs[6] = cube_functions(cell_means());
      invert(dofs);

      // The transpose of cube_functions().
#pragma GCC unroll 7
      for (unsigned int i = 0; i < n_dofs; ++i)
        {
          Number sum(0.);
          for (unsigned int f = 0; f < 6; ++f)
            sum += dofs[f][i];
          const Number shared = space == HexahedronSpace::extended ?
                                  dofs[n_dofs - 1][i] :
                                  sum * (1. / 6);
          constants[i]        = space == HexahedronSpace::extended ?
                                  2.5 * shared - 0.25 * sum :
                                  shared;
          for (unsigned int d = 0; d < 3; ++d)
            {
              const Number &low = dofs[2 * d][i], &high = dofs[2 * d + 1][i];
              coefficients[i][d] = 0.5 * (high - low);
              coefficients[i][3 + d] =
                (0.5 * (high + low) - shared) * (1. / kernel.shape.dof_of_mu);
            }
        }
    }

    template <int order>
    std::array<Jet<3, order, Number>, n_dofs>
    evaluate(const std::array<double, 3> &xi) const
    {
      using J = Jet<3, order, Number>;
      std::array<J, 3> x, theta;
      if constexpr (space == HexahedronSpace::mapped)
        x = cell.template reference_coordinates<order>(xi);
      else
        x = axes.template coordinates<order>(xi);
      for (unsigned int d = 0; d < 3; ++d)
        theta[d] = space == HexahedronSpace::mapped ? kernel.shape.theta(x[d]) :
                                                      x[d] * x[d];

      std::array<J, n_dofs> phi;
      for (unsigned int i = 0; i < n_dofs; ++i)
        {
          const Monomials &c = coefficients[i];
          phi[i] = constants[i] + c[0] * x[0] + c[1] * x[1] + c[2] * x[2] +
                   c[3] * theta[0] + c[4] * theta[1] + c[5] * theta[2];
        }
      return phi;
    }

    /// For x, y, z, and theta of each.
    using Monomials = std::array<Number, 6>;

    std::array<Monomials, n_dofs> coefficients;

    /// One over the smallest pivot.
    Number condition = Number(1.);

  private:
    using Square = std::array<std::array<Number, n_dofs>, n_dofs>;

    /**
     * A functional of the cube's basis, from that of the monomials.
     */
    std::array<Number, n_dofs>
    cube_functions(const Monomials &m) const
    {
      const double scale  = 0.5 / kernel.shape.dof_of_mu;
      const Number sum    = m[3] + m[4] + m[5];
      const Number shared = space == HexahedronSpace::extended ?
                              Number(-0.25) :
                              1. / 6 - (scale / 3) * sum;

      std::array<Number, n_dofs> values;
      for (unsigned int f = 0; f < 6; ++f)
        values[f] =
          (f % 2 ? 0.5 : -0.5) * m[f / 2] + scale * m[3 + f / 2] + shared;
      if constexpr (space == HexahedronSpace::extended)
        values[6] = 2.5 - 2. * scale * sum;
      return values;
    }

    Monomials
    face_means(const unsigned int f) const
    {
      const unsigned int n    = f / 2;
      const double       side = f % 2 ? 1. : -1.;
      const auto [alpha, beta] =
        BilinearFace<Number>(
          f,
          [this](const unsigned int S) -> const auto & {
            return cell.coefficient(S);
          })
          .taper();

      Monomials m;
      if constexpr (space == HexahedronSpace::mapped)
        {
          const double weight = kernel.has_midpoint_values ? 0. : 1. / 3;
          const double at_end = 1 + kernel.shape.quartic;
          m.fill(Number(at_end - kernel.shape.dof_of_mu));
          m[n]           = Number(side);
          m[(n + 1) % 3] = weight * alpha;
          m[(n + 2) % 3] = weight * beta;
          m[3 + n]       = Number(at_end);
        }
      else
        {
          const BilinearFace<Number> face(
            f, [this](const unsigned int S) -> const auto & {
              return axes.coefficient(S);
            });
          for (unsigned int d = 0; d < 3; ++d)
            {
              const Number &B = face.B[d], &C = face.C[d], &D = face.D[d];
              m[d]     = (alpha * B + beta * C) * (1. / 3);
              m[3 + d] = (B * B + C * C) * (1. / 3) +
                         D * (D + 2. * (beta * B + alpha * C)) * (1. / 9);
            }
          m[3 + n] += 1. + 2. * side * m[n];
          m[n] += side;
        }
      return m;
    }

    Monomials
    cell_means() const
    {
      constexpr double node = 0.77459666924148337704;
      Monomials        m;
      m.fill(Number(0.));
      Number volume(0.);
      for (unsigned int q = 0; q < 27; ++q)
        {
          std::array<double, 3> xi{};
          double                weight = 1;
          for (unsigned int d = 0, rest = q; d < 3; ++d, rest /= 3)
            {
              xi[d] = node * (rest % 3 - 1.);
              weight *= rest % 3 == 1 ? 8 : 5;
            }
          const Number JxW = weight * cell.jacobian(xi).determinant();
          const auto   x   = axes.template coordinates<0>(xi);
          volume += JxW;
          for (unsigned int d = 0; d < 3; ++d)
            {
              m[d] += JxW * x[d].value;
              m[3 + d] += JxW * x[d].value * x[d].value;
            }
        }
      for (Number &mean : m)
        mean /= volume;
      return m;
    }

    void
    invert(Square &a)
    {
      using std::abs;
#pragma GCC unroll 7
      for (unsigned int p = 0; p < n_dofs; ++p)
        {
          const Number r = 1. / a[p][p];
          condition      = select(abs(r) < condition, condition, abs(r));
          a[p][p]        = Number(1.);
          for (Number &entry : a[p])
            entry *= r;
#pragma GCC unroll 7
          for (unsigned int i = 0; i < n_dofs; ++i)
            if (i != p)
              {
                const Number factor = a[i][p];
                a[i][p]             = Number(0.);
                for (unsigned int j = 0; j < n_dofs; ++j)
                  a[i][j] -= factor * a[p][j];
              }
        }
    }

    const HexahedronKernel            kernel;
    const MultilinearCell<3, Number> &cell;
    const MidlineAxes<3, Number>      axes;

    std::array<Number, n_dofs> constants;
  };



  template <typename Kernel>
  inline constexpr int dimension_of = 2;

  template <HexahedronSpace space>
  inline constexpr int dimension_of<HexahedronKernel<space>> = 3;
} // namespace ncfe::internal

#endif
