#ifndef ncfe_plate_plate_output_h
#define ncfe_plate_plate_output_h

#include <ncfe/assembly/plate_assembler.h>

#include "../common/output/inner_points.h"
#include "../common/output/report.h"
#include "../common/solve/linear_solver.h"
#include "plate_problem.h"

namespace ncfe::apps
{
  class Moments : public DataPostprocessor<2>
  {
  public:
    explicit Moments(const PlateProblem &problem)
      : problem(problem)
    {}

    void
    evaluate_scalar_field(const DataPostprocessorInputs::Scalar<2> &input,
                          std::vector<Vector<double>> &moments) const override
    {
      for (unsigned int q = 0; q < moments.size(); ++q)
        {
          const Tensor<2, 2> M =
            -plate_stress(problem.rigidity_at(inner_point<2>(
                            input.get_cell<2>(), input.evaluation_points[q])),
                          problem.poisson_ratio,
                          input.solution_hessians[q]);
          moments[q][0] = M[0][0];
          moments[q][1] = M[1][1];
          moments[q][2] = M[0][1];
        }
    }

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



  /**
   * Records the forces at the point supports, and sets them to zero.
   */
  inline void
  take_point_reactions(const std::vector<types::global_dof_index> &dofs,
                       GlobalVector                               &forces,
                       CycleResult                                &result)
  {
    const IndexSet owned = forces.locally_owned_elements();
    for (std::size_t k = 0; k < dofs.size(); ++k)
      result.quantities.emplace_back(
        "point_reaction_" + std::to_string(k + 1),
        Utilities::MPI::sum(
          owned.is_element(dofs[k]) ?
            std::exchange(forces.begin()[owned.index_within_set(dofs[k])], 0.) :
            0.,
          MPI_COMM_WORLD));
  }



  /**
   * Records the relative distance of two solutions in the energy of @p bending,
   * and warns if it is large.
   */
  inline void
  compare_with_morley(const WeakForm<2>   &bending,
                      const DoFHandler<2> &dof_handler,
                      const GlobalVector  &reduced,
                      const GlobalVector  &morley,
                      CycleResult         &result,
                      Report              &report)
  {
    const AffineConstraints<double> none;
    Assembler<2>                    assembler(bending, dof_handler, none);
    assembler.set_quadrature(QGauss<2>(2));
    const auto norm = [&](const GlobalVector &deflection) {
      GlobalVector forces(deflection);
      forces = 0;
      assembler.linearize_at(deflection);
      assembler.assemble_residual(forces);
      return std::sqrt(std::abs(forces * deflection));
    };

    GlobalVector difference(reduced);
    difference -= morley;
    const double size     = norm(morley),
                 distance = size > 0 ? norm(difference) / size : 0;
    result.quantities.emplace_back("distance_to_morley", distance);
    if (distance > 0.5 && size > 1e-6 * norm(reduced))
      report.warn("The reduced solution is far from Morley's: the mesh is too "
                  "coarse, or the space locks. Refine through the diagonals, "
                  "or set Discretization/Reduced = false.");
  }
} // namespace ncfe::apps

#endif
