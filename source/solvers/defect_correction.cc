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
    constexpr const char *swamped = "Rounding errors swamp the solution.";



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
     * Runs a Krylov method again and again, and counts its steps.
     */
    struct KrylovRounds
    {
      /**
       * Returns the norm of the residual, which may fall short of the @p goal.
       * Messages give it relative to @p first.
       */
      double
      solve(TrilinosVector       &solution,
            const TrilinosVector &rhs,
            const double          goal,
            const double          first)
      {
        // GMRES must not restart from the residual of the matrix.
        const unsigned int length = is_cg               ? max_steps :
                                    rhs.size() > 300000 ? 30 :
                                                          300;
        SolverControl      control(
          std::min({length, max_steps - n_steps, max_steps_per_round}),
          goal,
          false,
          false);
        using GMRES = SolverGMRES<TrilinosVector>;
        solution    = 0;
        try
          {
            if (is_cg)
              SolverCG<TrilinosVector>(control).solve(matrix,
                                                      solution,
                                                      rhs,
                                                      preconditioner);
            else
              GMRES(control,
                    GMRES::AdditionalData(length + 2, true, true, true))
                .solve(matrix, solution, rhs, preconditioner);
            n_steps += control.last_step();
          }
        catch (const SolverControl::NoConvergence &)
          {
            n_steps += control.last_step();
            AssertThrow(
              n_steps < max_steps &&
                control.last_step() < max_steps_per_round &&
                std::isfinite(control.last_value()),
              SolverFailure(
                "The iterative solver stopped at the relative residual " +
                describe(control.last_value() / first) + " after " +
                std::to_string(n_steps) + " steps."));
          }
        return control.last_value();
      }

      const bool            is_cg;
      const ScaledOperator &matrix, &preconditioner;
      const unsigned int    max_steps, max_steps_per_round;
      unsigned int          n_steps = 0;
    };



    /**
     * A change of the solution, and its product with the form.
     */
    struct Step
    {
      void
      add(const double factor, const Step &other)
      {
        change.add(factor, other.change);
        product.add(factor, other.product);
      }

      double
      energy() const
      {
        return change * product;
      }

      TrilinosVector change, product;
    };



    /**
     * Flexible conjugate gradients: adds @p step to some directions that are
     * orthogonal in energy, and replaces it by their best combination. Rounding
     * leaves the residual a share in the earlier ones.
     */
    void
    optimize(Step                 &step,
             const TrilinosVector &residual,
             std::vector<Step>    &directions)
    {
      const double whole = step.energy();
      for (const Step &other : directions)
        step.add(-(other.change * step.product) / other.energy(), other);

      // What little else remains would be rounding errors.
      if (std::abs(step.energy()) > 1e-10 * std::abs(whole))
        directions.push_back(step);
      step.change  = 0;
      step.product = 0;
      for (const Step &direction : directions)
        step.add((residual * direction.change -
                  step.product * direction.change) /
                   direction.energy(),
                 direction);
    }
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
  TrilinosVector
  DefectCorrection<dim>::product_with(const TrilinosVector &field)
  {
    TrilinosVector product(field);
    product = 0;
    assembler.linearize_at(field);
    assembler.assemble_product(product);
    return product;
  }



  template <int dim>
  double
  DefectCorrection<dim>::target_for(const TrilinosVector &loads,
                                    const double          first,
                                    const bool            is_direct) const
  {
    const double excess   = std::max(1., contrast / 100),
                 accuracy = std::min(tolerance / std::sqrt(excess),
                                     std::sqrt(tolerance) / excess);

    // Reactions may be far larger than the loads that they must balance. A
    // field without strain has neither.
    const double size_of_loads = scaled(loads, weights).l2_norm(),
                 size_of_reactions =
                   (size_of_loads > 0 || is_direct ? 1e-3 : 1) *
                   scaled(forces, weights).l2_norm();

    // The forces on hanging and sliding DoFs cancel only when they are
    // condensed, which rounds them anew each time.
    double squares = 0;
    for (const auto &line : constraints.get_lines())
      if (!line.entries.empty() && forces.in_local_range(line.index))
        squares +=
          Utilities::fixed_power<2>(forces[line.index] * weights[line.index]);
    const double attainable =
      2e-15 *
      std::sqrt(Utilities::MPI::sum(squares, forces.get_mpi_communicator()));
    return std::max(
      attainable,
      accuracy * std::max({size_of_loads, size_of_reactions, 1e-6 * first}));
  }



  template <int dim>
  void
  DefectCorrection<dim>::require_resolved(const TrilinosVector &solution,
                                          const TrilinosVector &loads,
                                          const double          first) const
  {
    TrilinosVector free_part = scaled(solution, roots);
    homogeneous->set_zero(free_part);
    const double size   = free_part.l2_norm(),
                 energy = std::abs(solution * forces + solution * loads);
    AssertThrow(size <= 1e24 * first &&
                  (contrast < 1e22 || size * size <= 1e24 * energy),
                ExcIllConditioned(swamped));
  }



  template <int dim>
  unsigned int
  DefectCorrection<dim>::run(const std::optional<Krylov> method,
                             const Apply                &matrix,
                             const Apply                &preconditioner,
                             TrilinosVector             &solution,
                             const TrilinosVector       &loads)
  {
    AssertThrow(assembler.is_linear(),
                ExcMessage("DefectCorrection needs a linear form. Iterate with "
                           "Assembler::assemble_residual() on this one."));
    const ScaledOperator scaled_matrix{matrix, weights},
      scaled_inverse{preconditioner, roots};
    KrylovRounds krylov{method == Krylov::cg,
                        scaled_matrix,
                        scaled_inverse,
                        max_steps,
                        max_steps_per_round};

    // Shallow rounds stay clear of the matrix's rounding errors, but each must
    // find the modes of stiff inclusions anew.
    const double gain = contrast < 1e3 ? 1e-4 : 1e-9;

    solution.reinit(loads);
    constraints.distribute(solution);
    bool       is_lifted    = solution.linfty_norm() > 0;
    const auto renew_forces = [&]() {
      forces = solution.linfty_norm() > 0 ? product_with(solution) : solution;
      forces -= loads;
    };
    renew_forces();

    std::vector<Step> directions;
    double            first = 0, promised = HUGE_VAL;
    bool              has_lost_modes = false, is_confirmed = false;
    for (unsigned int round = 0;; ++round)
      {
        TrilinosVector residual = forces;
        residual *= -1;
        condense(constraints, residual);
        if (make_compatible)
          make_compatible(residual);
        const TrilinosVector rhs  = scaled(residual, weights);
        const double         norm = rhs.l2_norm();
        first                     = round == 0 ? norm : first;
        const double target       = target_for(loads, first, !method);
        if (norm <= target)
          {
            // The search for lost modes takes huge steps, whose rounding
            // remains.
            if (!has_lost_modes || std::exchange(is_confirmed, true))
              break;
            renew_forces();
            continue;
          }
        AssertThrow(round < 150 && std::isfinite(norm),
                    ExcIllConditioned(swamped));
        has_lost_modes |= norm > promised;

        Step   step{residual, {}};
        double reached = 0;
        if (method)
          reached =
            krylov.solve(step.change,
                         rhs,
                         std::clamp(0.9 * target, gain * norm, 0.1 * norm),
                         first);
        else
          scaled_inverse.vmult(step.change, rhs);
        promised = std::max(0.01 * norm, 10 * reached);
        step.change.scale(weights);
        homogeneous->distribute(step.change);

        // Prescribed values alone strain the cells next to them so much that
        // the rounding of those forces would upset the balance.
        if (is_lifted && reached < 1e-11 * scaled(solution, roots).l2_norm())
          {
            is_lifted = false;
            solution += step.change;
            renew_forces();
            promised = HUGE_VAL;
            continue;
          }

        step.product = product_with(step.change);
        if (has_lost_modes && reached <= 0.1 * norm)
          optimize(step, residual, directions);
        solution += step.change;
        forces += step.product;
      }

    require_resolved(solution, loads, first);
    return krylov.n_steps;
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
