#include <deal.II/base/timer.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/error_norms.h>

#include <list>

#include "../output/mode_shape.h"
#include "../setup/load_resolution.h"
#include "simulation_modes.h"
#include "simulation_reactions.h"
#include "simulation_time.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * The element depends on the mesh, but a wrong name need not wait for that.
     */
    template <int dim>
    const Parameters &
    with_valid_element(const Parameters &parameters, const Equation equation)
    {
      [[maybe_unused]] const Discretization<dim> trial(parameters, equation);
      return parameters;
    }
  } // namespace



  template <int dim>
  void
  Simulation<dim>::declare_parameters(Parameters    &parameters,
                                      const Equation equation)
  {
    parameters.declare("Dimension",
                       "2",
                       "The space dimension.",
                       Patterns::Integer(2, 3));
    Mesh<dim>::declare_parameters(parameters);
    Discretization<dim>::declare_parameters(parameters, equation);
    LinearSolver::declare_parameters(parameters, equation);
  }



  template <int dim>
  Simulation<dim>::Simulation(const Parameters &parameters,
                              Report           &report,
                              const Equation    equation,
                              const bool        prefers_diagonals)
    : parameters(parameters)
    , report(report)
    , linear_solver(parameters, report, equation)
    , mesh(with_valid_element<dim>(parameters, equation), prefers_diagonals)
    , discretization(parameters, equation, mesh.shape)
    , dof_handler(mesh.triangulation)
    , schedule(parameters)
  {
    discretization.rule.apply_to(assembler);
    if (discretization.load_rule)
      discretization.load_rule->apply_to(separate_the_source());
    for (const auto &notes : {mesh.summary.notes, discretization.notes})
      for (const std::string &note : notes)
        report.print("Note: " + note);
    for (const std::string &warning : mesh.summary.warnings)
      report.warn(warning);
  }



  template <int dim>
  void
  Simulation<dim>::timed(const std::string           &stage,
                         const std::function<void()> &work)
  {
    const Timer timer;
    work();
    auto &seconds = result.seconds;
    auto  entry =
      std::find_if(seconds.begin(), seconds.end(), [&](const auto &known) {
        return known.first == stage;
      });
    if (entry == seconds.end())
      entry = seconds.emplace(entry, stage, 0);
    entry->second += Utilities::MPI::max(timer.wall_time(), MPI_COMM_WORLD);
  }



  template <int dim>
  void
  Simulation<dim>::run()
  {
    report.print(
      element().get_name() + " on " +
      std::to_string(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)) +
      " rank(s)");
    for (unsigned int cycle = 0; cycle < mesh.n_cycles(); ++cycle)
      {
        const Timer total;
        if (cycle > 0)
          {
            prepare_refinement();
            mesh.refine(indicators);
          }
        if (cycle < report.get_record().cycles.size())
          continue;
        report.print("Cycle " + std::to_string(cycle));
        result = {};
        for (const std::string &warning :
             discretization.warnings(mesh.distortion(), mesh.triangulation))
          report.warn(warning);

        timed("setup", [&]() { setup_system(); });
        if (stepper)
          evolve();
        else
          timed("assembly", [&]() { assemble(); });
        if (cycle + 1 == mesh.n_cycles())
          for (const std::string &warning :
               unresolved_loads(parameters, mesh, discretization))
            report.warn(warning);
        if (!stepper)
          timed("solve", [&]() { solve(); });
        matrix.clear();
        mass.clear();
        if (!stepper)
          measure();
        source_assembler.reinit();
        assembler.reinit();
        forces.reset();
        if (mesh.is_adaptive())
          timed("estimate", [&]() {
            const double estimate = estimate_error();
            result.quantities.emplace_back("estimate", estimate);
            report.print("  Estimate: " + describe(estimate));
          });
        if (report.wants_graphics())
          write_graphics();
        result.seconds.emplace_back("total",
                                    Utilities::MPI::max(total.wall_time(),
                                                        MPI_COMM_WORLD));
        report.finish_cycle(result);
      }
  }



  template <int dim>
  void
  Simulation<dim>::setup_system()
  {
    if (discretization.geometry_order > 1)
      parameters.attribute_to("Mesh/Geometry order", [this]() {
        check_mesh(mapping, mesh.triangulation, *discretization.fe);
      });
    dof_handler.distribute_dofs(element());
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    const IndexSet  relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);

    result.cells = mesh.triangulation.n_global_active_cells();
    result.dofs  = dof_handler.n_dofs();
    report.print("  Setup:    " + std::to_string(result.cells) + " cells, " +
                 std::to_string(result.dofs) + " DoFs");

    form = separate_source = {};
    if (!schedule.is_steady())
      {
        stepper.emplace(dof_handler);
        parameters.get_clock()->now = 0;
      }
    make_constraints();
    define_form();
    make_matrix();
    rhs.reinit(owned, MPI_COMM_WORLD);
    solution.reinit(owned, relevant, MPI_COMM_WORLD);
  }



  template <int dim>
  void
  Simulation<dim>::make_constraints()
  {
    reinit_constraints(constraints, dof_handler);
    mesh.make_constraints(mapping, dof_handler, constraints);
    mesh_constraints.copy_from(constraints);
    mesh_constraints.close();
    constrain_boundary();
    null_vectors.emplace(dof_handler, constraints).constrain(constraints);
    pin_free_motions();
    constraints.close();
  }



  template <int dim>
  void
  Simulation<dim>::assemble()
  {
    if (has_separate_source)
      {
        source_rhs = owned_vector();
        source_assembler.assemble_rhs(source_rhs);
      }
    reassemble();
    result.assembly = assembler.get_path();
    if (!stepper || stepper->get_state().time == 0)
      report.print("  Assembly: " + result.assembly);
  }



  template <int dim>
  void
  Simulation<dim>::reassemble()
  {
    rhs = 0;
    assemble_system();
    if (has_separate_source)
      rhs += source_rhs;
  }



  template <int dim>
  GlobalVector
  Simulation<dim>::owned_vector() const
  {
    return GlobalVector(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  }



  template <int dim>
  GlobalVector
  Simulation<dim>::completed(GlobalVector owned) const
  {
    constraints.distribute(owned);
    GlobalVector ghosted(solution);
    ghosted = owned;
    return ghosted;
  }



  template <int dim>
  GlobalVector
  Simulation<dim>::assemble_loads() const
  {
    GlobalVector loads = owned_vector();
    assembler.assemble_loads(loads);
    add_separate_source(loads);
    return loads;
  }



  template <int dim>
  void
  Simulation<dim>::add_separate_source(GlobalVector &loads) const
  {
    if (has_separate_source)
      source_assembler.assemble_loads(loads);
  }



  template <int dim>
  GlobalVector
  Simulation<dim>::precise_loads() const
  {
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    const QIterated<1>        rule(QGauss<1>(std::max(4u, fe.degree)), 2);
    GlobalVector              sums = owned_vector();
    for (const WeakForm<dim> *terms : {&form, &separate_source})
      {
        Assembler<dim> fine(*terms, dof_handler, constraints);
        fine.set_mapping(mapping);
        fine.set_quadrature(element_traits(fe).is_piecewise ?
                              default_quadrature(fe, 10) :
                              Quadrature<dim>(rule));
        fine.set_face_quadrature(Quadrature<dim - 1>(rule));
        fine.assemble_loads(sums);
      }
    return sums;
  }



  template <int dim>
  void
  Simulation<dim>::accept(const SolverOutcome &outcome,
                          const GlobalVector  &unknowns)
  {
    solution          = completed(unknowns);
    result.solver     = outcome.solver;
    result.iterations = outcome.n_steps;
    if (!is_in_passing)
      report.print("  Solve:    " + outcome.solver +
                   (outcome.n_steps ?
                      ", " + std::to_string(*outcome.n_steps) + " iterations" :
                      ""));
  }



  template <int dim>
  void
  Simulation<dim>::warn_of_contrast(const std::string &method)
  {
    if (const double contrast =
          stiffness_contrast(dof_handler, constraints, diagonal_of(matrix));
        contrast > 1e7)
      report.warn(
        "The stiffness varies by a factor of " + describe(contrast, 2) +
          ", and " + method +
          " may miss errors where it is least. Keep the factor below 1e7.",
        "contrast");
  }



  template <int dim>
  void
  Simulation<dim>::measure_errors(const DoFHandler<dim>           &space,
                                  const GlobalVector              &function,
                                  const std::vector<Formula<dim>> &exact,
                                  const unsigned int               order,
                                  const unsigned int first_component,
                                  const std::string &prefix)
  {
    if (is_in_passing)
      return;
    const ErrorNorms errors =
      compute_errors(mapping,
                     space,
                     function,
                     [&](const Point<dim>  &x,
                         const unsigned int c,
                         const unsigned int wanted) -> Jet<dim> {
                       const Formula<dim> &formula = exact[c - first_component];
                       if (wanted != 1)
                         return wanted == 0 ? formula(x) :
                                              formula.template jet<2>(x);
                       const auto first = formula.template jet<1>(x);
                       Jet<dim>   jet(first.value);
                       jet.gradient = first.gradient;
                       return jet;
                     },
                     {order,
                      first_component,
                      exact.size(),
                      discretization.n_error_points,
                      is_axisymmetric()});

    std::string line;
    for (unsigned int k = 0; k <= order; ++k)
      {
        const std::string name = prefix + (k == 0 ? "L2" :
                                           k == 1 ? "H1" :
                                                    "H2");
        result.errors.emplace_back(name, errors.norms[k]);
        line += (k > 0 ? ", " : "") + name + " " + describe(errors.norms[k]);
      }
    if (!stepper || stepper->get_state().time == schedule.end)
      report.print("  Errors:   " + line);
    if (!errors.are_resolved)
      report.warn("The exact solution is too singular or rough for the errors "
                  "to have four correct digits.");
  }



  template <int dim>
  void
  Simulation<dim>::write_graphics(const std::optional<double> time) const
  {
    Vector<float> owner(mesh.triangulation.n_active_cells());
    owner = static_cast<float>(mesh.triangulation.locally_owned_subdomain());

    std::list<ModeShape<dim>> shapes;
    DataOut<dim>              data_out;
    data_out.attach_dof_handler(dof_handler);
    if (modes.empty())
      add_graphics(data_out);
    for (unsigned int k = 0; k < modes.size(); ++k)
      if (const std::string name = "mode_" + std::to_string(k + 1);
          element().n_components() > 1)
        data_out.add_data_vector(modes[k], shapes.emplace_back(name));
      else
        data_out.add_data_vector(modes[k], name, DataOut<dim>::type_dof_data);
    data_out.add_data_vector(owner, "subdomain", DataOut<dim>::type_cell_data);
    if (mesh.is_adaptive())
      data_out.add_data_vector(indicators,
                               "estimate",
                               DataOut<dim>::type_cell_data);
    report.write_graphics(data_out, discretization.geometry_order, time);
  }



  template class Simulation<2>;
  template class Simulation<3>;
} // namespace ncfe::apps
