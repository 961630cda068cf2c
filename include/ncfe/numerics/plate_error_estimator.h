#ifndef ncfe_numerics_plate_error_estimator_h
#define ncfe_numerics_plate_error_estimator_h

#include <deal.II/lac/vector.h>

#include <ncfe/base/coefficient.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/numerics/vector_access.h>

#include <map>

namespace ncfe
{
  /**
   * A residual estimator of the error in the energy norm, for FE_QuadMorley
   * and the equation of PlateAssembler:
   * @f[
   *   \eta_K^2 = \frac{|K|^2}{100\,D}\|f\|_K^2
   *     + \frac1D\|D\nabla^2u_h - \overline{D\nabla^2u_h}\|_K^2
   *     + \sum_F w_F\, D\,|F|\,\|[\nabla^2u_h]\,t\|_F^2 .
   * @f]
   * The bar is the mean over the cell, and $t$ the tangent. $w_F$ is 1/2 on
   * interior and periodic faces, and 1 on clamped ones, where the jump is taken
   * against the data. On simply supported faces only its tangential component
   * counts, on lines of symmetry its normal one, and free faces add nothing.
   * The form follows J. Hu and Z. Shi: A new a posteriori error estimate for
   * the Morley element. Numer. Math. 112 (2009).
   *
   * The DoFHandler and the functions must outlive this object.
   */
  class PlateErrorEstimator
  {
  public:
    explicit PlateErrorEstimator(const DoFHandler<2> &dof_handler)
      : dof_handler(&dof_handler)
    {}

    void
    set_rigidity(const Coefficient<2> &coefficient)
    {
      rigidity = coefficient;
    }

    void
    set_load(const Coefficient<2> &coefficient)
    {
      load = coefficient;
    }

    /**
     * @p data is the function that interpolate_boundary_values() got. Ids that
     * are never named are free.
     */
    void
    set_clamped(const types::boundary_id id, const Function<2> &data)
    {
      supports[id] = {&data, true, true};
    }

    void
    set_simply_supported(const types::boundary_id id, const Function<2> &data)
    {
      supports[id] = {&data, true, false};
    }

    void
    set_symmetric(const types::boundary_id id, const Function<2> &data)
    {
      supports[id] = {&data, false, true};
    }

    void
    set_symmetric(const types::boundary_id, const Function<2> &&) = delete;

    void
    set_clamped(const types::boundary_id, const Function<2> &&) = delete;

    void
    set_simply_supported(const types::boundary_id,
                         const Function<2> &&) = delete;

    /**
     * Writes $\eta_K$ for each owned active cell, and returns the root of the
     * sum of all squares. All ranks must call it. @p solution needs the locally
     * relevant DoFs.
     */
    template <typename VectorType>
    double
    estimate(const VectorType &solution, Vector<float> &indicators) const
    {
      return run(internal::make_reader(*dof_handler, solution), indicators);
    }

  private:
    struct Support
    {
      const Function<2> *data;
      bool               holds_value, holds_slope;
    };

    class Worker;

    double
    run(const internal::VectorReader &solution,
        Vector<float>                &indicators) const;

    internal::Observer<const DoFHandler<2>> dof_handler;
    Coefficient<2>                          rigidity = 1., load = 0.;
    std::map<types::boundary_id, Support>   supports;
  };
} // namespace ncfe

#endif
