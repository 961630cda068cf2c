#ifndef ncfe_dofs_face_polynomial_h
#define ncfe_dofs_face_polynomial_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>
#include <deal.II/lac/full_matrix.h>

namespace ncfe::internal
{
  /**
   * The polynomial that the $n$ DoFs of a face itself determine: a constant, or
   * on an edge one of degree $n-1$.
   */
  class FacePolynomial
  {
  public:
    /**
     * The element's coupling must be Coupling::mortar.
     */
    template <int dim>
    explicit FacePolynomial(const FiniteElement<dim> &fe);

    unsigned int
    size() const
    {
      return to_dofs.m();
    }

    /**
     * The $L^2$ projection onto the polynomials of a face $[-1,1]$, of a
     * polynomial @p part that lives from @p start to @p end, which may run
     * backwards. Entry (i,j) is the share of the part's DoF j in the face's
     * DoF i. If @p n_moments is less than size(), the rows are that many
     * Legendre coefficients instead.
     */
    void
    weights_of_part(const FacePolynomial &part,
                    const double          start,
                    const double          end,
                    const unsigned int    n_moments,
                    FullMatrix<double>   &weights) const;

    /**
     * The matrix that multiplies the polynomial by @p factor at the Gauss
     * points of $[-1,1]$.
     */
    FullMatrix<double>
    multiplication(const std::function<double(double)> &factor) const;

  private:
    bool is_derivative;
    /// Gauss points on [-1,1], and weights of sum one.
    std::vector<double> points, point_weights;
    /// From Legendre coefficients, and from DoFs to values at those points.
    FullMatrix<double> to_dofs, to_values;
  };
} // namespace ncfe::internal

#endif
