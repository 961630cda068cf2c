#ifndef ncfe_solvers_stream_function_h
#define ncfe_solvers_stream_function_h

#include <ncfe/forms/known_field.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/fe/mapping.h>
#  include <deal.II/lac/trilinos_vector.h>

namespace ncfe
{
  /**
   * The stream function of a plane flow: the continuous, piecewise quadratic
   * $\psi$ whose $(\partial_y\psi, -\partial_x\psi)$ is nearest to the velocity
   * in $L^2$. Its contour lines are the streamlines. It is zero at the lowest
   * of the leftmost vertices.
   *
   * The domain must be connected, and no fluid may leave through a hole. All
   * ranks must construct it.
   */
  struct StreamFunction
  {
    /**
     * The first two components of @p flow are the velocity.
     */
    StreamFunction(const Mapping<2>                    &mapping,
                   const DoFHandler<2>                 &flow_dofs,
                   const TrilinosWrappers::MPI::Vector &flow);

    DoFHandler<2> dof_handler;

    /// With ghost entries.
    TrilinosWrappers::MPI::Vector values;

    /// Over the nodes.
    double minimum = 0, maximum = 0;
  };
} // namespace ncfe

#endif

#endif
