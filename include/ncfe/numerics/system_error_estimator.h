#ifndef ncfe_numerics_system_error_estimator_h
#define ncfe_numerics_system_error_estimator_h

#include <deal.II/fe/mapping.h>
#include <deal.II/lac/vector.h>

#include <ncfe/forms/site.h>
#include <ncfe/numerics/stress_law.h>
#include <ncfe/numerics/vector_access.h>

#include <bitset>
#include <map>

namespace ncfe
{
  /**
   * A residual estimator for flow and elasticity:
   * @f[
   *   \theta\,(u\cdot\nabla)u - \nabla\cdot\sigma = f, \qquad
   *   \nabla\cdot u + c\,p = 0,
   * @f]
   * with $\sigma$ and $c$ from a StressLaw. The element has @p dim components
   * for $u$, and perhaps one for $p$. With $k = a + b$,
   * @f[
   *   \eta_K^2 = \frac{h^2}{k}\|f + \nabla\cdot\sigma
   *       - \theta\,(u\cdot\nabla)u\|_K^2 + k\,\|\nabla\cdot u + c\,p\|_K^2
   *     + \sum_F w_F\Bigl(\frac hk\|[\sigma n]\|_F^2
   *       + \frac kh\|[u]\|_F^2\Bigr).
   * @f]
   * The rest is as for ErrorEstimator. For Stokes flow between walls:
   * @code
   * ncfe::SystemErrorEstimator<dim> estimator(dof_handler);
   * estimator.set_law({viscosity, 0., 0.});
   * estimator.set_condition(0, {});
   * estimator.estimate(solution, indicators);
   * @endcode
   */
  template <int dim>
  class SystemErrorEstimator
  {
  public:
    /**
     * Its numbers have derivatives, which convert from doubles where they are
     * zero.
     */
    using Law = StressLaw<Jet<dim, 1>>;

    /**
     * Empty means zero. Of the Site, the point, the cell and the material are
     * set, and on a face its number, id and normal.
     */
    using VectorField = std::function<Tensor<1, dim>(const Site<dim> &)>;

    /**
     * On a boundary, or on faces with an id inside. The default is $u = 0$.
     */
    struct Condition
    {
      VectorField value = {};

      /// The other components have the #traction $\sigma n$.
      std::bitset<dim> prescribed = std::bitset<dim>().set();
      VectorField      traction   = {};

      /// If so, only the shear counts, which should vanish.
      bool slips = false;

      /// If so, the #traction is without the law's $b\nabla u^Tn$, as at the
      /// outflow of a fluid.
      bool omits_transpose = false;
    };

    SystemErrorEstimator(const Mapping<dim>    &mapping,
                         const DoFHandler<dim> &dof_handler)
      : mapping(&mapping)
      , dof_handler(&dof_handler)
    {}

    /**
     * Uses default_mapping().
     */
    explicit SystemErrorEstimator(const DoFHandler<dim> &dof_handler)
      : dof_handler(&dof_handler)
    {}

    /**
     * The default is $\sigma = \nabla u - pI$.
     */
    void
    set_law(const Law &constant)
    {
      law = [constant](const Site<dim> &, bool) { return constant; };
    }

    /**
     * The second argument says whether derivatives are needed.
     */
    void
    set_law_by_site(const std::function<Law(const Site<dim> &, bool)> &varying)
    {
      law = varying;
    }

    /**
     * Sets $\theta$. The default is zero.
     */
    void
    set_convection(const double theta)
    {
      convection = theta;
    }

    /**
     * In 2D: takes the mesh for the section of a body that revolves about the
     * $y$ axis.
     */
    void
    set_axisymmetric(const bool revolves)
    {
      AssertThrow(dim == 2 || !revolves,
                  ExcMessage("Axisymmetry needs a 2D mesh."));
      is_axisymmetric = revolves;
    }

    void
    set_load(const VectorField &f)
    {
      load = f;
    }

    /**
     * Each boundary id of the mesh needs one, unless it is periodic.
     */
    void
    set_condition(const types::boundary_id id, const Condition &condition)
    {
      conditions[id] = condition;
    }

    /**
     * See ErrorEstimator::estimate().
     */
    template <typename VectorType>
    double
    estimate(const VectorType &solution, Vector<float> &indicators) const
    {
      return run(internal::make_reader(*dof_handler, solution), indicators);
    }

  private:
    class Worker;

    double
    run(const internal::VectorReader &solution,
        Vector<float>                &indicators) const;

    internal::Observer<const Mapping<dim>>      mapping;
    internal::Observer<const DoFHandler<dim>>   dof_handler;
    std::function<Law(const Site<dim> &, bool)> law = [](const Site<dim> &,
                                                         bool) {
      return Law{1., 0., 0.};
    };
    double                                  convection      = 0;
    bool                                    is_axisymmetric = false;
    VectorField                             load;
    std::map<types::boundary_id, Condition> conditions;
  };
} // namespace ncfe

#endif
