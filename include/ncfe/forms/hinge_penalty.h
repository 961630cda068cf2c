#ifndef ncfe_forms_hinge_penalty_h
#define ncfe_forms_hinge_penalty_h

#include <ncfe/base/compatibility.h>
#include <ncfe/forms/weak_form.h>
#include <ncfe/grid/supports.h>

namespace ncfe
{
  /**
   * For $\sigma = 2\mu\varepsilon + \lambda\,\nabla\cdot u\,I$. In plane
   * stress,
   * $\lambda$ is the reduced one, $E\nu/(1-\nu^2)$.
   */
  struct LameParameters
  {
    double lambda, mu;
  };

  /**
   * Gives Korn's inequality to the elements that has_korn_inequality() denies
   * it, such as FE_RotatedQ1, without making them stiff in bending. It has no
   * parameter to tune.
   * @code
   * form.cells().add(symmetric_gradient(u), 2 * mu, symmetric_gradient(u));
   * form.cells().add(divergence(u), lambda, divergence(u));
   *
   * ncfe::Supports<dim> supports;
   * supports.prescribed[0] = {};    // the boundary 0 is clamped
   * ncfe::add_hinge_penalty(form, u, {lambda, mu}, supports);
   * @endcode
   *
   * Cells that are joined only in the mean over a face $F$ can turn against
   * each other, as if about a hinge. The turn $\theta$ comes from the
   * Operators::fitted_gradient() of the jump, and gets the stiffness of a beam
   * from one cell's centroid to the other's:
   * @f[
   *   \frac1{|d|}\,\theta(u)\cdot(E'I + \mu J\,ee^T)\,\theta(v),
   *   \qquad e = d/|d|.
   * @f]
   * $E'$ is the modulus under uniaxial stress. With $\cos\alpha = |e\cdot n|$
   * and $y = (x - x_F)\times e$, the section has the moments
   * @f[
   *   I_0 = \cos\alpha\int_F yy^T, \quad I = I_0(1 + gI_0)^{-1}, \quad
   *   J = 2\,\frac{(\mathrm{tr}\,I)^2 - \mathrm{tr}\,I^2}{\mathrm{tr}\,I}.
   * @f]
   * $g = 12\tan^2\alpha/(|F||d|^2\cos\alpha)$ softens long faces between
   * staggered cells. It is zero if all vertices of $F$ are on the boundary. At
   * a support the beam ends on the face, and only the held components count.
   *
   * Two or more layers of thin cells with leaning ends still lock; see
   * Slenderness::share_of_leaning_layers.
   *
   * @p material gets a cell, its material id and its centroid. With
   * @p is_axisymmetric, each hinge has the weight circumference().
   */
  template <int dim>
  void
  add_hinge_penalty(
    WeakForm<dim>                    &form,
    const FEValuesExtractors::Vector &displacement,
    const internal::NotDeduced<std::function<LameParameters(const Site<dim> &)>>
                        &material,
    const Supports<dim> &supports,
    const bool           is_axisymmetric = false);

  /**
   * The same for one material.
   */
  template <int dim>
  void
  add_hinge_penalty(WeakForm<dim>                    &form,
                    const FEValuesExtractors::Vector &displacement,
                    const LameParameters             &material,
                    const Supports<dim>              &supports)
  {
    add_hinge_penalty(
      form,
      displacement,
      [material](const Site<dim> &) { return material; },
      supports,
      false);
  }
} // namespace ncfe

#endif
