#ifndef ncfe_common_mixed_form_h
#define ncfe_common_mixed_form_h

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/warp_correction.h>

#include "discretization.h"
#include "linear_solver.h"
#include "vector_problem.h"

namespace ncfe::apps
{
  /**
   * A law as the discrete problem has it, with $\nabla\cdot u + c\,p = 0$ for
   * the compliance $c$.
   *
   * In an elastic body the pressure takes over $\lambda$. For a discontinuous
   * one, that projects the divergence cell by cell. A small or negative
   * $\lambda$ has no use as a divisor, so the law keeps a remainder.
   */
  template <int dim>
  struct DiscreteLaw : VectorProblem<dim>::Law
  {
    DiscreteLaw(const VectorProblem<dim> &problem,
                const FiniteElement<dim> &fe,
                const types::material_id  material,
                const Point<dim>         &point,
                const bool                with_derivatives = false)
      : VectorProblem<dim>::Law(
          problem.law_at(material, point, with_derivatives))
    {
      if (problem.is_incompressible || fe.n_components() == dim)
        return;
      const Jet<dim, 1> least = 1e-3 * this->a;
      const Jet<dim, 1> taken =
        this->lambda.value > least.value ? this->lambda : least;
      this->lambda = this->lambda - taken;
      compliance   = 1 / taken.value;
    }

    double
    stiffness() const
    {
      return this->a.value + this->b.value;
    }

    double compliance = 0;
  };



  /**
   * The integrals of
   * @f{align*}{
   *   (\sigma(u,p), \nabla v)_K + \theta\,((u\cdot\nabla)u, v)_K
   *     &= (f, v)_K + \langle g, v\rangle, \\
   *   -(\nabla\cdot u + c\,p, q)_K &= 0
   * @f}
   * on one cell. The convection is linearized, so that the solution is the
   * next iterate of Newton's method.
   */
  template <int dim>
  class MixedForm
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /**
     * @p fe has @p dim copies of the scalar element, and perhaps a pressure.
     * The unknowns of that are in units of @p pressure_unit.
     */
    MixedForm(const VectorProblem<dim>  &problem,
              const Discretization<dim> &discretization,
              const FiniteElement<dim>  &fe,
              const double               pressure_unit);

    /**
     * @p iterate needs ghost entries. It is not read if @p theta is zero.
     */
    void
    integrate(const Cell         &cell,
              const double        theta,
              const GlobalVector &iterate);

    std::vector<types::global_dof_index> dofs;
    FullMatrix<double>                   matrix;
    Vector<double>                       rhs;

    /// The diagonal of the pressure's mass matrix, weighted so that it stands
    /// for the Schur complement.
    Vector<double> schur;

  private:
    void
    add_stress(const unsigned int q, const DiscreteLaw<dim> &law);

    void
    add_pressure(const unsigned int q, const DiscreteLaw<dim> &law);

    void
    add_convection(const unsigned int q, const double theta);

    void
    add_load(const FEValuesBase<dim> &values,
             const unsigned int       q,
             const Tensor<1, dim>    &load);

    void
    add_tractions(const Cell &cell);

    const VectorProblem<dim>              &problem;
    const FiniteElement<dim>              &fe;
    const std::vector<internal::Leaf<dim>> leaves;
    const double                           pressure_unit;

    FEValues<dim>                shapes;
    FEFaceValues<dim>            traces;
    std::optional<FEValues<dim>> pressures;
    Vector<double>               state;

    /// Added to each shape function's gradient in the divergence.
    std::vector<Tensor<1, dim>> corrections;
  };
} // namespace ncfe::apps

#endif
