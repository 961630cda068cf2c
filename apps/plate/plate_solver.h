#ifndef ncfe_plate_plate_solver_h
#define ncfe_plate_plate_solver_h

#include <deal.II/numerics/data_postprocessor.h>

#include <ncfe/assembly/plate_assembler.h>

#include "../common/probes.h"
#include "../common/simulation.h"
#include "plate_problem.h"

namespace ncfe::apps
{
  /**
   * Finds $u_h$ in the Morley space, or in the reduced one, with
   * @f[
   *   \sum_K (\sigma(u_h), \nabla^2 v)_K = (f, v) + \sum_i F_i\,v(x_i)
   *     + \langle F, v\rangle - \langle M, \partial_n v\rangle
   * @f]
   * on each mesh of a sequence.
   */
  class PlateSolver : public Simulation<2>
  {
  public:
    PlateSolver(const Parameters &parameters, Report &report);

  private:
    class Moments : public DataPostprocessor<2>
    {
    public:
      explicit Moments(const PlateProblem &problem)
        : problem(problem)
      {}

      void
      evaluate_scalar_field(
        const DataPostprocessorInputs::Scalar<2> &input,
        std::vector<Vector<double>>              &moments) const override;

      std::vector<std::string>
      get_names() const override
      {
        return {"moment_xx", "moment_yy", "moment_xy"};
      }

      UpdateFlags
      get_needed_update_flags() const override
      {
        return update_hessians | update_quadrature_points;
      }

    private:
      const PlateProblem &problem;
    };

    void
    require_support() const;

    void
    constrain_boundary() override;

    void
    assemble_system() override;

    void
    assemble_edge_loads();

    void
    solve() override;

    void
    solve_reduced();

    void
    solve_vibrations();

    LinearSolver::Inverse
    make_multigrid() const;

    double
    energy_norm(const GlobalVector &ghosted) const;

    void
    measure() override;

    double
    estimate_error() override;

    void
    add_graphics(DataOut<2> &data_out) const override;

    const PlateProblem problem;
    const Moments      moments;
    const bool         is_reduced;

    const Probes<2> probes;

    /// Below the spectrum, so that a plate that is not held can vibrate too.
    double shift = 0;

    std::optional<PlateAssembler> assembler;
  };
} // namespace ncfe::apps

#endif
