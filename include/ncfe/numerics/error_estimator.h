#ifndef ncfe_numerics_error_estimator_h
#define ncfe_numerics_error_estimator_h

#include <deal.II/lac/vector.h>

#include <ncfe/base/coefficient.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/forms/site.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/numerics/vector_access.h>

#include <map>

namespace ncfe
{
  /**
   * A residual estimator of the broken energy error for
   * $-\nabla\cdot(\kappa\nabla u) + \alpha u = f$. KellyErrorEstimator sees the
   * jumps of the normal derivative alone, and so misses the nonconformity.
   *
   * With $h$ the size of a cell or face divided by the degree of the element's
   * polynomials, and $k$ the mean eigenvalue of $\kappa$,
   * @f{align*}{
   *   \eta_K^2 &= \min\Bigl(\frac{h^2}{k},\frac1\alpha\Bigr)
   *     \|f + \nabla\cdot(\kappa\nabla u_h) - \alpha u_h\|_K^2 \\
   *   &+ \sum_{F\subset\partial K} w_F \Bigl(
   *     \frac{h}{k_{\max}} \|[\kappa\partial_n u_h]\|_F^2
   *     + k_{\min}\, h \|[\nabla_t u_h]\|_F^2
   *     + \frac{k_{\min}}{h} \|[u_h]\|_F^2 \Bigr).
   * @f}
   * Between cells and across periodic faces $w_F = 1/2$, and each side has its
   * own $\kappa$. On the boundary $w_F = 1$: a Dirichlet face has the last two
   * terms with $[u_h] = g - u_h$, and others the first with
   * $g - \beta u_h - \kappa\partial_n u_h$.
   *
   * An @ref inner_faces.h "inner face" may have a condition too. Under
   * Dirichlet's it counts as boundary from both sides. Under a natural one the
   * jump of the flux takes the place of the flux, and $g$ gets a zero normal.
   *
   * The estimate is proportional to the error, with a factor of a few.
   *
   * The element must be scalar; deal.II's conforming ones will do. The mapping,
   * the DoFHandler and all Function objects must outlive this object.
   */
  template <int dim>
  class ErrorEstimator
  {
  public:
    /**
     * Takes a point on the boundary and the outward normal there.
     */
    using Flux =
      std::function<double(const Point<dim> &, const Tensor<1, dim> &)>;

    ErrorEstimator(const Mapping<dim>    &mapping,
                   const DoFHandler<dim> &dof_handler)
      : mapping(&mapping)
      , dof_handler(&dof_handler)
    {}

    /**
     * Uses default_mapping().
     */
    explicit ErrorEstimator(const DoFHandler<dim> &dof_handler)
      : dof_handler(&dof_handler)
    {}

    /**
     * Sets $\kappa$. The default is one.
     */
    void
    set_diffusion(const Coefficient<dim> &kappa)
    {
      everywhere.diffusion = kappa;
    }

    /**
     * Sets $\alpha$. The default is zero.
     */
    void
    set_reaction(const Coefficient<dim> &alpha)
    {
      everywhere.reaction = alpha;
    }

    /**
     * Sets $f$. The default is zero.
     */
    void
    set_load(const Coefficient<dim> &f)
    {
      everywhere.load = f;
    }

    /**
     * Replaces all three on the cells of one material.
     */
    void
    set_material(const types::material_id id,
                 const Coefficient<dim>  &kappa,
                 const Coefficient<dim>  &alpha,
                 const Coefficient<dim>  &f)
    {
      materials[id] = {kappa, alpha, f};
    }

    /**
     * States $u = g$. Each id of the mesh needs this or set_natural(), unless
     * it is periodic by Triangulation::add_periodicity().
     */
    void
    set_dirichlet(const types::boundary_id id, const Coefficient<dim> &g = 0.)
    {
      conditions[id] = {g, {}};
    }

    /**
     * States $\kappa\partial_n u + \beta u = g$. An empty @p g is zero.
     */
    void
    set_natural(const types::boundary_id id,
                const Flux              &g    = {},
                const Coefficient<dim>  &beta = 0.)
    {
      set_natural_by_site(
        id,
        [g](const Site<dim> &s) { return g ? g(s.point, s.normal) : 0.; },
        beta);
    }

    /**
     * The same for a @p g that needs the material. Of the Site, the point, the
     * normal and the material are set.
     */
    void
    set_natural_by_site(const types::boundary_id                        id,
                        const std::function<double(const Site<dim> &)> &g,
                        const Coefficient<dim> &beta = 0.)
    {
      conditions[id] = {beta, g};
    }

    /**
     * Writes $\eta_K$ for each locally owned cell, at its active_cell_index(),
     * and returns $(\sum_K \eta_K^2)^{1/2}$ over all ranks. On a distributed
     * mesh, @p solution needs the locally relevant DoFs. All ranks must call
     * it.
     */
    template <typename VectorType>
    double
    estimate(const VectorType &solution, Vector<float> &indicators) const
    {
      return run(internal::make_reader(*dof_handler, solution), indicators);
    }

  private:
    struct Condition
    {
      /// $g$ if there is no flux, and $\beta$ otherwise.
      Coefficient<dim>                         coefficient;
      std::function<double(const Site<dim> &)> flux;
    };

    struct Material
    {
      Coefficient<dim> diffusion = 1., reaction, load;
    };

    class Worker;

    double
    run(const internal::VectorReader &solution,
        Vector<float>                &indicators) const;

    internal::Observer<const Mapping<dim>>    mapping;
    internal::Observer<const DoFHandler<dim>> dof_handler;
    Material                                  everywhere;
    std::map<types::material_id, Material>    materials;
    std::map<types::boundary_id, Condition>   conditions;
  };
} // namespace ncfe

#endif
