#ifndef ncfe_forms_do_nothing_outflow_h
#define ncfe_forms_do_nothing_outflow_h

#include <deal.II/lac/la_parallel_vector.h>

#include <ncfe/forms/weak_form.h>

namespace ncfe
{
  /**
   * Gives a flow with the symmetric stress $2\nu\varepsilon(u) - pI$ the
   * natural condition $\nu\,\partial u/\partial n - pn = g$ on some boundaries.
   * A parallel flow leaves through those undisturbed.
   * @code
   * form.cells().add(symmetric_gradient(u), 2 * nu, symmetric_gradient(u));
   * const ncfe::DoNothingOutflow<dim> outflow(dof_handler, {1}, viscosity);
   * outflow.add_to(form, u);
   * @endcode
   * With $G = \nabla u^T - (\nabla\cdot u)I$, the term is
   * $-\int \nu\,Gn\cdot v$ on the outflow. $Gn$ has derivatives along the face
   * only, which keeps the form stable. They miss the jumps of a nonconforming
   * velocity between the faces, and that would cost one order in $L^2$. So
   * @f[
   *   \int_{\partial\Omega} \omega\,Gn\cdot v
   *     - \sum_K \int_K G : \nabla(\omega v)
   * @f]
   * is added, which vanishes for continuous functions. The multilinear $\omega$
   * is about $\nu$ at the outflow's vertices, and zero at the others.
   *
   * It serves one mesh, and must outlive the form's assemblies. All ranks must
   * construct it.
   */
  template <int dim>
  class DoNothingOutflow
  {
  public:
    using Viscosity = std::function<double(const Point<dim> &)>;

    DoNothingOutflow(const DoFHandler<dim>       &flow_dofs,
                     std::set<types::boundary_id> ids,
                     Viscosity                    viscosity);

    void
    add_to(WeakForm<dim> &form, const FEValuesExtractors::Vector &u) const;

  private:
    const std::set<types::boundary_id> ids;
    const Viscosity                    viscosity;

    /// Of $\omega$.
    DoFHandler<dim>                            dof_handler;
    LinearAlgebra::distributed::Vector<double> weights;
  };
} // namespace ncfe

#endif
