#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/components.h>

#include "face_polynomial.h"

namespace ncfe::internal
{
  template <int dim>
  FacePolynomial::FacePolynomial(const FiniteElement<dim> &fe)
  {
    using Kind              = typename DoFFunctional<dim>::Kind;
    const unsigned int n    = fe.template n_dofs_per_object<dim - 1>();
    const Kind         kind = functionals_on_face(fe)->back().kind();
    is_derivative           = kind == Kind::normal_derivative_mean;

    const QGauss<1>    gauss(n);
    FullMatrix<double> legendre_values(n, n);
    for (unsigned int q = 0; q < n; ++q)
      {
        points.push_back(2 * gauss.point(q)[0] - 1);
        for (unsigned int k = 0; k < n; ++k)
          legendre_values(q, k) = legendre(k, points[q]);
      }
    point_weights = gauss.get_weights();
    to_values     = legendre_values;
    to_dofs       = IdentityMatrix(n);
    if (kind == Kind::point_value)
      std::swap(to_dofs, to_values);
  }



  void
  FacePolynomial::weights_of_part(const FacePolynomial &part,
                                  const double          start,
                                  const double          end,
                                  const unsigned int    n_moments,
                                  FullMatrix<double>   &weights) const
  {
    // Reversing an edge reverses its normal.
    const double share =
      (is_derivative ? end - start : std::abs(end - start)) / 2;

    weights.reinit(n_moments, part.size());
    for (unsigned int q = 0; q < part.size(); ++q)
      for (unsigned int k = 0; k < n_moments; ++k)
        {
          const double t = (start + end + (end - start) * part.points[q]) / 2;
          const double moment =
            (2 * k + 1) * legendre(k, t) * share * part.point_weights[q];
          for (unsigned int i = 0; i < n_moments; ++i)
            {
              const double row = n_moments < size() ? i == k : to_dofs(i, k);
              for (unsigned int j = 0; j < part.size(); ++j)
                weights(i, j) += row * moment * part.to_values(q, j);
            }
        }
  }



  FullMatrix<double>
  FacePolynomial::multiplication(
    const std::function<double(double)> &factor) const
  {
    FullMatrix<double> inverse(size()), scaled = to_values, product(size());
    inverse.invert(to_values);
    for (unsigned int q = 0; q < size(); ++q)
      for (unsigned int j = 0; j < size(); ++j)
        scaled(q, j) *= factor(points[q]);
    inverse.mmult(product, scaled);
    return product;
  }



  template FacePolynomial::FacePolynomial(const FiniteElement<2> &);
  template FacePolynomial::FacePolynomial(const FiniteElement<3> &);
} // namespace ncfe::internal
