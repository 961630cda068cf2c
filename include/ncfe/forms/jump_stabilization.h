#ifndef ncfe_forms_jump_stabilization_h
#define ncfe_forms_jump_stabilization_h

#include <ncfe/forms/weak_form.h>

namespace ncfe
{
  /**
   * Damps the wiggles that convection causes where the mesh does not resolve a
   * flow. With the velocity $w$ that carries, the terms are
   * @f[
   *   \sum_F \int_F \chi\,\Bigl(\gamma h^2 |w|\,[\nabla u] : [\nabla v]
   *     + \tfrac12 |w\cdot n|\,[u]\cdot[v] - (w\cdot n)\,[u]\cdot\{v\}\Bigr)
   * @f]
   * on the interior faces. The last two are upwinding for the jumps of a
   * nonconforming velocity, which could otherwise gain energy. A smooth
   * velocity has no jumps, so the order stays.
   * @code
   * const ncfe::JumpStabilization<dim> stabilization(viscosity);
   * stabilization.add_to(form, u);
   * @endcode
   * The switch $\chi$ is zero where the cell's Péclet number
   * $\mathrm{Pe} = |w|h/\nu$ is below a threshold $P$, and else
   * $(1 - P^2/\mathrm{Pe}^2)^2$.
   *
   * E. Burman, P. Hansbo: Edge stabilization for the generalized Stokes
   * problem: a continuous interior penalty method. Comput. Methods Appl. Mech.
   * Engrg. 195 (2006). S. Turek, A. Ouazzi: Unified edge-oriented stabilization
   * of nonconforming FEM for incompressible flow problems. J. Numer. Math. 15
   * (2007).
   */
  template <int dim>
  class JumpStabilization
  {
  public:
    using Viscosity = std::function<double(const Site<dim> &)>;

    explicit JumpStabilization(Viscosity viscosity)
      : viscosity(std::move(viscosity))
    {}

    explicit JumpStabilization(const double viscosity)
      : viscosity([viscosity](const Site<dim> &) { return viscosity; })
    {}

    /**
     * With the unknown as $w$, as nonlinear terms. They copy this
     * object.
     */
    std::vector<Term>
    add_to(WeakForm<dim> &form, const FEValuesExtractors::Vector &u) const;

    /**
     * With @p carrier as $w$, as in a time step. Those terms are linear.
     */
    std::vector<Term>
    add_to(WeakForm<dim>                    &form,
           const FEValuesExtractors::Vector &u,
           const KnownField<dim>            &carrier) const;

    /// $\gamma$.
    double factor = 0.01;

    /// $P$.
    double least_peclet_number = 30;

  private:
    /**
     * The coefficients of the three terms, and their derivatives by $w$.
     */
    std::array<std::pair<double, Tensor<1, dim>>, 3>
    weights(const Site<dim> &site, const Tensor<1, dim> &w) const;

    Viscosity viscosity;
  };
} // namespace ncfe

#endif
