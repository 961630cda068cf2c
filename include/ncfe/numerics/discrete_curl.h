#ifndef ncfe_numerics_discrete_curl_h
#define ncfe_numerics_discrete_curl_h

#include <ncfe/base/compatibility.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  namespace internal
  {
    DoFValues
    curl_values(const DoFHandler<2> &morley_dofs,
                const VectorReader  &stream_function,
                const DoFHandler<2> &velocity_dofs,
                const double         tolerance);
  }

  /**
   * What discrete_curl() throws if the velocity's space lacks the curl.
   */
  class ExcCurlOutsideSpace : public ExcMessage
  {
  public:
    explicit ExcCurlOutsideSpace(const std::string &message)
      : ExcMessage(message)
    {}
  };

  /**
   * Sets @p velocity to $(\partial_y\psi, -\partial_x\psi)$, taken cell by cell
   * of a function $\psi$ of FE_QuadMorley. It is free of divergence at every
   * point.
   *
   * @p velocity_dofs lives on the same mesh, and its first two components are
   * - FE_LinTobiskaZhou, which holds the curl of every $\psi$, or
   * - FE_ParkSheen, which holds it if $\psi$ is in the reduced Morley space.
   *   Its coefficients come from a global $L^2$ projection.
   *
   * Further components become zero. On a clamped domain without holes, all
   * discretely divergence-free velocities arise in this way.
   *
   * Throws if the result differs from the curl by more than @p tolerance times
   * its $L^2$ norm. All ranks must call it. @p stream_function needs ghost
   * entries, and @p velocity must have none.
   */
  template <typename InVector, typename OutVector>
  void
  discrete_curl(const DoFHandler<2> &morley_dofs,
                const InVector      &stream_function,
                const DoFHandler<2> &velocity_dofs,
                OutVector           &velocity,
                const double         tolerance = 1e-6)
  {
    internal::write_values(
      internal::curl_values(morley_dofs,
                            internal::make_reader(morley_dofs, stream_function),
                            velocity_dofs,
                            tolerance),
      velocity,
      internal::communicator_of(velocity_dofs));
  }
} // namespace ncfe

#endif
