#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/element_traits.h>

#include "solid.h"

namespace ncfe::apps
{
  using Operators::value;

  namespace
  {
    std::string
    too_slender(const Slenderness &body)
    {
      return "The body is too slender for a solid model in double precision: "
             "it is " +
             describe(body.length / body.thickness, 3) +
             " times as long as thick. Use a beam or plate model, such as "
             "ncfe-plate.";
    }
  } // namespace



  template <int dim>
  Solid<dim>::Solid(const Parameters &parameters, Report &report)
    : Base(parameters, report, Equation::elasticity)
    , problem(parameters, this->mesh, report)
    , stresses(problem, *this->fe)
  {
    inertia.cells()
      .add(
        value(this->u),
        [this](const Site<dim> &s) { return problem.mass_at(s); },
        value(this->u))
      .set_name("density");
  }



  template <int dim>
  void
  Solid<dim>::pin_free_motions()
  {
    slenderness = measure_slenderness(this->mesh.triangulation);
    body.emplace(this->mapping,
                 this->dof_handler,
                 this->u,
                 this->supports,
                 problem.model.is_axisymmetric ? MotionKinds::axial :
                                                 MotionKinds::all);

    // A clamp across so thin a body cannot be told from a hinge.
    AssertThrow(body->get_motions().empty() ||
                  slenderness.length < 2e5 * slenderness.thickness,
                ExcMessage(too_slender(slenderness)));

    // Their rounding errors grow with the square of the aspect ratio.
    const ElementTraits traits = element_traits(*this->fe);
    AssertThrow(
      !traits.is_nonconforming || traits.complete_degree == 1 ||
        slenderness.aspect_ratio < 1e6,
      ExcMessage(
        "The cells are " + describe(slenderness.aspect_ratio, 2) +
        " times as long as thick, and the limit of this element is 1e6. "
        "Use shorter cells, or FE_RotatedQ1."));

    if (problem.n_eigenvalues == 0)
      body->pin(this->null_vectors.value(), this->constraints);
  }



  template <int dim>
  void
  Solid<dim>::shift_spectrum()
  {
    if (problem.n_eigenvalues == 0 || body.value().get_motions().empty())
      return;

    // That is somewhat below the lowest eigenvalue of a free beam.
    shift =
      -problem.least_specific_stiffness(this->mesh.triangulation) *
      std::pow(slenderness.thickness / slenderness.length / slenderness.length,
               2);
    this->form.cells()
      .add(
        value(this->u),
        [this](const Site<dim> &s) { return problem.mass_at(s); },
        value(this->u))
      .set_name("density")
      .set_factor(-shift);
  }



  template <int dim>
  bool
  Solid<dim>::prefers_iteration(const unsigned int solves) const
  {
    const types::global_dof_index n = this->dof_handler.n_dofs();
    if (solves > 1 || is_slender())
      return !has_affordable_factors<dim>(n);
    return n > (dim == 2 ? 100000 : 10000) * (has_thin_cells() ? 4 : 1);
  }



  template <int dim>
  void
  Solid<dim>::solve()
  {
    this->assembler.reinit();
    this->solver->factorizes_block =
      (is_slender() || has_thin_cells()) && !prefers_iteration(1);
    PreciseSolver<dim> precise =
      this->solver->make_precise(this->assembler, this->matrix);
    if (slenderness.length > 500 * slenderness.thickness)
      precise.other_cause =
        too_slender(slenderness) + " Fewer cells may help too.";
    problem.n_eigenvalues > 0 ? solve_vibrations(precise) :
                                solve_static(precise);
  }



  template <int dim>
  void
  Solid<dim>::solve_static(PreciseSolver<dim> &precise)
  {
    GlobalVector loads       = this->assemble_loads(),
                 unknowns    = this->owned_vector();
    FreeBody<dim> &free_body = body.value();
    const bool     is_free   = !free_body.get_motions().empty();
    if (is_free)
      {
        Assembler<dim> of_inertia = this->solver->assembler_of(inertia);
        free_body.set_inertia(of_inertia);
        check_balance(loads);
        free_body.balance(loads);
      }

    const SolverOutcome outcome =
      precise.solve(this->matrix,
                    this->solver->preconditioner_for(this->matrix),
                    unknowns,
                    loads,
                    prefers_iteration(1));
    this->forces = precise.method.get_forces();
    this->finish(outcome, unknowns);
    if (is_free)
      fix_rigid_motion();
  }



  template <int dim>
  void
  Solid<dim>::check_balance(const GlobalVector &loads) const
  {
    const FreeBody<dim> &free_body = body.value();
    this->report.print(
      "  Note:     the supports leave " +
      std::to_string(free_body.get_motions().size()) +
      " rigid motion(s) free, which the result does not contain.");
    if (free_body.imbalance(loads).share <= 1e-6)
      return;

    // What a finer rule removes is no fault of the data.
    const GlobalVector fine       = this->precise_loads();
    GlobalVector       difference = fine;
    difference -= loads;
    const auto   found = free_body.imbalance(fine);
    const double excess =
      found.share - 2 * free_body.imbalance(difference).share *
                      difference.l1_norm() / fine.l1_norm();
    const std::string finding =
      "The part around " + describe(found.place) +
      " is not held, and its loads do not balance: they leave the force " +
      describe(Point<dim>(found.force)) + " and the moment " +
      (dim == 2 ? describe(found.moment[2]) :
                  describe(Point<3>(found.moment))) +
      " about its center of mass.";
    AssertThrow(excess <= 1e-2,
                ExcMessage(finding + " Correct Problem/Source or the Value and "
                                     "Pressure of the Boundary sections, or "
                                     "prescribe more of its displacement."));
    if (excess > 1e-6)
      this->report.warn(finding + " Its inertia takes up that much.",
                        "balance");
  }



  template <int dim>
  void
  Solid<dim>::fix_rigid_motion()
  {
    GlobalVector owned = this->owned_vector(), target = this->owned_vector();
    owned = this->solution;
    if (!problem.exact_solution.empty())
      {
        WeakForm<dim> of_exact;
        of_exact.cells().add_load(value(this->u), [this](const Site<dim> &s) {
          return problem.mass_at(s) * problem.exact_at(s.point).value;
        });
        Assembler<dim> fine(of_exact, this->dof_handler, this->constraints);
        this->discretization.rule.apply_fixed_rule(fine);
        fine.assemble_loads(target);
      }
    body.value().remove_motion(owned, &target);
    this->solution = owned;
  }



  template <int dim>
  void
  Solid<dim>::solve_vibrations(PreciseSolver<dim> &precise)
  {
    this->assemble_mass(inertia, this->discretization.rule.fixed_rule());
    const Inverse inverse =
      precise.inverse_of(this->matrix,
                         this->solver->preconditioner_for(this->matrix),
                         prefers_iteration(problem.n_eigenvalues + 1));
    this->record_frequencies(this->find_modes(inverse,
                                              shift,
                                              problem.n_eigenvalues,
                                              body.value().get_motions().size(),
                                              this->solver->pressure_dofs));
  }



  template <int dim>
  void
  Solid<dim>::measure()
  {
    if (problem.n_eigenvalues > 0)
      return;
    this->measure_fields(component_names<dim>("displacement"), &stresses);
    this->record_by_section(this->reactions(this->u,
                                            this->supports,
                                            stresses.traction_of(
                                              this->solution)),
                            component_names<dim>("reaction"));
  }



  template <int dim>
  void
  Solid<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    this->add_fields(data_out, "displacement");
    data_out.add_data_vector(this->solution, stresses);
  }



  template class Solid<2>;
  template class Solid<3>;
} // namespace ncfe::apps
