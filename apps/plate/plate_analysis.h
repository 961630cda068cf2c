#ifndef ncfe_plate_plate_analysis_h
#define ncfe_plate_plate_analysis_h

#include "../common/output/probes.h"
#include "../common/solve/simulation.h"
#include "plate_output.h"

namespace ncfe::apps
{
  /**
   * Finds the deflection or the vibrations of a plate, in the whole or the
   * reduced Morley space. A subclass brings the weak form.
   */
  class PlateAnalysis : public Simulation<2>
  {
  protected:
    PlateAnalysis(const Parameters &parameters, Report &report);

    /**
     * The terms of the strain energy.
     */
    virtual WeakForm<2>
    bending() const = 0;

    const FEValuesExtractors::Scalar u{0};
    const PlateProblem               problem;

    /// With it, a plate that is not held can vibrate too.
    const double shift;

  private:
    void
    constrain_boundary() override;

    void
    solve() override;

    void
    solve_vibrations(const LinearSolver::MakePreconditioner &multigrid);

    void
    measure() override;

    double
    estimate_error() override;

    void
    add_graphics(DataOut<2> &data_out) const override;

    const Moments   moments;
    const bool      is_reduced;
    const Probes<2> probes;

    std::vector<types::global_dof_index> supported_dofs;
  };
} // namespace ncfe::apps

#endif
