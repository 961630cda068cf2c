#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/messages.h>
#include <ncfe/dofs/condense.h>
#include <ncfe/fe/components.h>
#include <ncfe/solvers/defect_correction.h>

#include "matrix_rows.h"

namespace ncfe
{
  using internal::TrilinosVector;

  namespace
  {
    TrilinosVector
    scaled(TrilinosVector vector, const TrilinosVector &factors)
    {
      vector.scale(factors);
      return vector;
    }



    /**
     * An operator between two equal diagonal matrices.
     */
    struct ScaledOperator
    {
      void
      vmult(TrilinosVector &result, const TrilinosVector &source) const
      {
        apply(result, scaled(source, factors));
        result.scale(factors);
      }

      const std::function<void(TrilinosVector &, const TrilinosVector &)>
                           &apply;
      const TrilinosVector &factors;
    };



    /**
     * Anderson's method: a secant update from how the corrections have changed
     * with the steps so far.
     */
    class Acceleration
    {
    public:
      /**
       * Turns a correction into the step to take.
       */
      void
      improve(TrilinosVector &correction)
      {
        if (last_step.size() > 0)
          {
            Secant secant{correction, last_step};
            secant.change -= last_correction;
            secant.miss += secant.change;
            for (const Secant &earlier : secants)
              {
                const double overlap = earlier.change * secant.change;
                secant.change.add(-overlap, earlier.change);
                secant.miss.add(-overlap, earlier.miss);
              }
            if (const double norm = secant.change.l2_norm(); norm > 0)
              {
                secant.change /= norm;
                secant.miss /= norm;
                secants.push_back(std::move(secant));
              }
          }

        last_correction = correction;
        for (const Secant &secant : secants)
          correction.add(-(secant.change * last_correction), secant.miss);
        last_step = correction;
      }

    private:
      struct Secant
      {
        /// With an exact inverse, #change would undo the step, and #miss
        /// vanish.
        TrilinosVector change, miss;
      };

      std::vector<Secant> secants;
      TrilinosVector      last_correction, last_step;
    };
  } // namespace



  template <int dim>
  double
  stiffness_contrast(const DoFHandler<dim>           &dof_handler,
                     const AffineConstraints<double> &constraints,
                     const TrilinosVector            &diagonal)
  {
    internal::require_one_element(dof_handler);
    const IndexSet     &owned = dof_handler.locally_owned_dofs();
    const unsigned int  n     = dof_handler.get_fe().n_dofs_per_cell();
    std::vector<double> least(n, std::numeric_limits<double>::max()), most(n);

    std::vector<types::global_dof_index> dofs(n);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(dofs);
          for (unsigned int i = 0; i < n; ++i)
            if (const auto k = owned.index_within_set(dofs[i]);
                k != numbers::invalid_dof_index && diagonal.begin()[k] != 0 &&
                !constraints.is_constrained(dofs[i]))
              {
                least[i] = std::min(least[i], std::abs(diagonal.begin()[k]));
                most[i]  = std::max(most[i], std::abs(diagonal.begin()[k]));
              }
        }
    Utilities::MPI::min(least, communicator_of(dof_handler), least);
    Utilities::MPI::max(most, communicator_of(dof_handler), most);

    double contrast = 1;
    for (unsigned int i = 0; i < n; ++i)
      contrast = std::max(contrast, most[i] / least[i]);
    return contrast;
  }



  template <int dim>
  DefectCorrection<dim>::DefectCorrection(
    Assembler<dim>                  &assembler,
    const AffineConstraints<double> &constraints,
    const TrilinosVector            &diagonal)
    : assembler(assembler)
    , constraints(constraints)
    , contrast(
        stiffness_contrast(assembler.get_dof_handler(), constraints, diagonal))
    , roots(diagonal)
    , weights(diagonal)
  {
    const auto copy = std::make_shared<AffineConstraints<double>>();
    reinit_constraints(*copy,
                       assembler.get_dof_handler().locally_owned_dofs(),
                       constraints.get_local_lines());
    for (const auto &line : constraints.get_lines())
      {
        copy->add_line(line.index);
        copy->add_entries(line.index, line.entries);
      }
    copy->close();
    homogeneous = copy;

    const double largest = diagonal.linfty_norm();
    for (double &entry : roots)
      entry = std::sqrt(entry != 0 ? std::abs(entry) : largest);
    std::transform(roots.begin(),
                   roots.end(),
                   weights.begin(),
                   [](double root) { return 1 / root; });
  }



  template <int dim>
  void
  DefectCorrection<dim>::add(const TrilinosVector &change,
                             TrilinosVector       &solution)
  {
    // Each cell's large forces must cancel before small ones are added.
    TrilinosVector product(forces);
    product = 0;
    assembler.linearize_at(change);
    assembler.assemble_product(product);
    forces += product;
    solution += change;
  }



  template <int dim>
  typename DefectCorrection<dim>::Steps
  DefectCorrection<dim>::run(const std::optional<Krylov> method,
                             const Apply                &matrix,
                             const Apply                &preconditioner,
                             TrilinosVector             &solution,
                             const TrilinosVector       &loads)
  {
    const ScaledOperator scaled_matrix{matrix, weights},
      scaled_inverse{preconditioner, roots};
    const double excess   = std::max(1., contrast / 100),
                 accuracy = std::min(tolerance / std::sqrt(excess),
                                     std::sqrt(tolerance) / excess);

    forces = loads;
    forces *= -1;
    solution.reinit(loads);
    TrilinosVector step(solution), residual;
    constraints.distribute(step);
    if (step.linfty_norm() > 0)
      add(step, solution);

    Steps        steps;
    Acceleration acceleration;
    bool         has_met_tolerance = false;
    double       first = 0, size_of_loads = scaled(loads, weights).l2_norm();
    for (unsigned int n_corrections = 0;; ++steps.n_rounds)
      {
        residual = forces;
        condense(constraints, residual);
        if (make_compatible)
          make_compatible(residual);
        residual.scale(weights);
        residual *= -1;
        const double norm = residual.l2_norm();
        first             = steps.n_rounds == 0 ? norm : first;

        // A field without strain has no reactions to compare with.
        const double target =
          accuracy *
          std::max(
            {size_of_loads, scaled(forces, weights).l2_norm(), 1e-6 * first});
        if (norm <= target)
          break;

        const unsigned int used = steps.to_tolerance + steps.of_corrections;
        AssertThrow(!method || (used < max_steps && std::isfinite(norm)),
                    SolverFailure(
                      "The iterative solver stopped at the relative "
                      "residual " +
                      describe(norm / first) + " after " +
                      std::to_string(used) + " steps."));
        AssertThrow(n_corrections < 60 && std::isfinite(norm),
                    ExcIllConditioned("Rounding errors swamp the solution."));

        bool has_converged = true;
        step               = 0;
        if (method)
          {
            // GMRES must not restart from the residual of the matrix.
            const unsigned int length = *method == Krylov::cg ? max_steps :
                                        step.size() > 300000  ? 100 :
                                                                300;
            SolverControl      control(
              std::min(length, max_steps - used),
              norm * std::clamp((steps.n_rounds > 0 ? 0.5 : 1) * target / norm,
                                1e-14,
                                0.1),
              false,
              false);
            using GMRES = SolverGMRES<TrilinosVector>;
            try
              {
                if (*method == Krylov::cg)
                  SolverCG<TrilinosVector>(control).solve(scaled_matrix,
                                                          step,
                                                          residual,
                                                          scaled_inverse);
                else
                  GMRES(control,
                        GMRES::AdditionalData(length + 2, true, true, true))
                    .solve(scaled_matrix, step, residual, scaled_inverse);
              }
            catch (const SolverControl::NoConvergence &)
              {
                has_converged = false;
              }
            (has_met_tolerance ? steps.of_corrections : steps.to_tolerance) +=
              std::max(1u, control.last_step());
            has_met_tolerance |= has_converged;
          }
        else
          scaled_inverse.vmult(step, residual);

        n_corrections += has_converged;
        if (has_converged)
          acceleration.improve(step);
        else
          acceleration = {};
        step.scale(weights);
        homogeneous->distribute(step);
        add(step, solution);
      }

    // Beyond this, the rounding of a displacement is much of its strain.
    TrilinosVector free_part = scaled(solution, roots);
    homogeneous->set_zero(free_part);
    AssertThrow(free_part.l2_norm() <= 1e24 * first || steps.n_rounds == 0,
                ExcIllConditioned("Rounding errors swamp the solution."));
    return steps;
  }



#define NCFE_INSTANTIATE(dim)                                           \
  template double stiffness_contrast(const DoFHandler<dim> &,           \
                                     const AffineConstraints<double> &, \
                                     const TrilinosVector &);           \
  template class DefectCorrection<dim>

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
