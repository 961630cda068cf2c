#ifndef ncfe_forms_operators_h
#define ncfe_forms_operators_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe_values_extractors.h>

namespace ncfe
{
  namespace internal
  {
    /**
     * The components that an extractor selects.
     */
    struct Field
    {
      Field(const FEValuesExtractors::Scalar &scalar)
        : first_component(scalar.component)
        , is_vector(false)
      {}

      Field(const FEValuesExtractors::Vector &vector)
        : first_component(vector.first_vector_component)
        , is_vector(true)
      {}

      unsigned int
      n_components(const unsigned int dim) const
      {
        return is_vector ? dim : 1;
      }

      unsigned int first_component;
      bool         is_vector;
    };

    enum class Derivative
    {
      value,
      gradient,
      symmetric_gradient,
      divergence,
      flux_divergence,
      hessian,
      laplacian,
      fitted_gradient,
      reconstruction
    };

    enum class Side
    {
      inside,
      jump,
      average
    };

    struct OperatorData
    {
      Field        field;
      Derivative   derivative;
      unsigned int rank;
      Side         side = Side::inside;
    };
  } // namespace internal



  /**
   * A derivative of a field, with values of this tensor @p rank. The functions
   * in the namespace Operators make one.
   */
  template <int rank, bool is_symmetric = false>
  struct Operator
  {
    Operator(const internal::Field     &field,
             const internal::Derivative derivative)
      : data{field, derivative, rank}
    {}

    Operator(const Operator<rank, !is_symmetric> &symmetric)
      : data(symmetric.data)
    {
      static_assert(!is_symmetric, "This operator is not symmetric.");
    }

    internal::OperatorData data;
  };



  /**
   * What a WeakForm may apply to a test function, to the unknown, or to a
   * KnownField. Derivatives are taken cell by cell. For a vector field, the
   * first index is the component.
   */
  namespace Operators
  {
    inline Operator<0>
    value(const FEValuesExtractors::Scalar &field)
    {
      return {field, internal::Derivative::value};
    }

    inline Operator<1>
    value(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::value};
    }

    inline Operator<1>
    gradient(const FEValuesExtractors::Scalar &field)
    {
      return {field, internal::Derivative::gradient};
    }

    inline Operator<2>
    gradient(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::gradient};
    }

    /**
     * $\frac12(\nabla u + \nabla u^T)$. Its values are SymmetricTensor objects.
     */
    inline Operator<2, true>
    symmetric_gradient(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::symmetric_gradient};
    }

    inline Operator<0>
    divergence(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::divergence};
    }

    /**
     * The divergence with compute_warp_corrections(), which conserves mass
     * across warped and curved faces. Elsewhere it is divergence().
     */
    inline Operator<0>
    flux_divergence(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::flux_divergence};
    }

    /**
     * A field $Rv$ near $v$ whose normal component is continuous, and which is
     * free of divergence at each point if $v$ is so for the pressures of
     * make_pressure_element(). Tested with $Rv$, a force that is a gradient
     * changes the pressure alone, and the method is *pressure robust*:
     * @code
     * form.cells().add_load(reconstruction(u), force);
     * @endcode
     * The element must be one for which has_reconstruction() holds.
     *
     * At order one, $Rv$ is the Piola transform of a polynomial on the
     * reference cell. On a face $F$ it has the normal component $\bar v_F\cdot
     * n$, its reference divergence is constant, and on straight cells it keeps
     * constant fields. With a linear pressure, the cell's mean of $(x-C)\,
     * \nabla\cdot v$ is subtracted, where $C$ is the mean of the vertices.
     *
     * For FE_PiecewiseP2, $Rv = z + \mathrm{curl}\,\psi$. The divergence of the
     * radial field $z$ is the projection of $\nabla\cdot v$ onto $P_1$. The
     * piecewise quadratic $\psi$ makes $Rv\cdot n$ the projection of $v\cdot n$
     * onto $P_1$ on each edge. That keeps linear fields.
     *
     * A hanging face has the normal component of its coarse side. In a boundary
     * term, the normal component is that of $Rv$, and the others are those of
     * the projected trace.
     *
     * A. Linke: On the role of the Helmholtz decomposition in mixed methods for
     * incompressible flows and a new variational crime. Comput. Methods Appl.
     * Mech. Engrg. 268 (2014).
     */
    inline Operator<1>
    reconstruction(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::reconstruction};
    }

    /**
     * On faces only: the gradient along the face of the affine function that is
     * nearest to the trace in $L^2$. It is constant on each face.
     */
    inline Operator<1>
    fitted_gradient(const FEValuesExtractors::Scalar &field)
    {
      return {field, internal::Derivative::fitted_gradient};
    }

    inline Operator<2>
    fitted_gradient(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::fitted_gradient};
    }

    inline Operator<2>
    hessian(const FEValuesExtractors::Scalar &field)
    {
      return {field, internal::Derivative::hessian};
    }

    inline Operator<3>
    hessian(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::hessian};
    }

    inline Operator<0>
    laplacian(const FEValuesExtractors::Scalar &field)
    {
      return {field, internal::Derivative::laplacian};
    }

    inline Operator<1>
    laplacian(const FEValuesExtractors::Vector &field)
    {
      return {field, internal::Derivative::laplacian};
    }

    /**
     * The trace from Site::cell minus that from Site::neighbor. On the boundary
     * it is the one trace.
     */
    template <int rank, bool is_symmetric>
    Operator<rank, is_symmetric>
    jump(Operator<rank, is_symmetric> trace)
    {
      AssertThrow(trace.data.side == internal::Side::inside,
                  ExcMessage("Apply jump() or average() once."));
      trace.data.side = internal::Side::jump;
      return trace;
    }

    /**
     * The mean of the two traces. On the boundary it is the one trace.
     */
    template <int rank, bool is_symmetric>
    Operator<rank, is_symmetric>
    average(const Operator<rank, is_symmetric> &trace)
    {
      Operator<rank, is_symmetric> result = jump(trace);
      result.data.side                    = internal::Side::average;
      return result;
    }
  } // namespace Operators
} // namespace ncfe

#endif
