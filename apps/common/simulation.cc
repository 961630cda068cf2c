#include <deal.II/base/timer.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>

#include "eigensolver.h"
#include "load_resolution.h"
#include "simulation.h"
#include "sparsity.h"

namespace ncfe::apps
{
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
    , discretization(parameters, equation)
    , linear_solver(parameters, report, equation)
    , mesh(parameters, prefers_diagonals)
    , dof_handler(mesh.triangulation)
  {
    for (const std::string &note : mesh.summary.notes)
      report.print("Note: " + note);
    for (const std::string &warning : mesh.summary.warnings)
      report.warn(warning);
  }



  template <int dim>
  void
  Simulation<dim>::run()
  {
    const auto timed = [&](const std::string &stage, const auto &work) {
      const Timer timer;
      work();
      result.seconds.emplace_back(stage,
                                  Utilities::MPI::max(timer.wall_time(),
                                                      MPI_COMM_WORLD));
    };

    report.print(
      element().get_name() + " on " +
      std::to_string(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)) +
      " rank(s)");
    for (unsigned int cycle = 0; cycle < mesh.n_cycles(); ++cycle)
      {
        report.print("Cycle " + std::to_string(cycle));
        if (cycle > 0)
          {
            prepare_refinement();
            mesh.refine(indicators);
          }
        for (const std::string &warning :
             discretization.warnings(mesh.distortion(), mesh.triangulation))
          report.warn(warning);

        result = {};
        timed("setup", [&]() { setup_system(); });
        timed("assembly", [&]() { assemble_system(); });
        if (cycle + 1 == mesh.n_cycles())
          for (const std::string &warning :
               unresolved_loads(parameters, mesh, discretization))
            report.warn(warning);
        timed("solve", [&]() { solve(); });
        matrix.clear();
        measure();
        if (mesh.is_adaptive())
          timed("estimate", [&]() {
            const double estimate = estimate_error();
            result.quantities.emplace_back("estimate", estimate);
            report.print("  Estimate: " + internal::describe(estimate));
          });
        if (report.wants_graphics())
          write_graphics();
        report.finish_cycle(result);
      }
  }



  template <int dim>
  void
  Simulation<dim>::setup_system()
  {
    dof_handler.distribute_dofs(element());
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    const IndexSet  relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);

    result.cells = mesh.triangulation.n_global_active_cells();
    result.dofs  = dof_handler.n_dofs();
    report.print("  Setup:    " + std::to_string(result.cells) + " cells, " +
                 std::to_string(result.dofs) + " DoFs");

    internal::reinit_constraints(constraints, dof_handler);
    mesh.make_constraints(dof_handler, constraints);
    constrain_boundary();
    null_vectors.emplace(dof_handler, constraints).constrain(constraints);
    constraints.close();

    make_matrix();
    rhs.reinit(owned, MPI_COMM_WORLD);
    solution.reinit(owned, relevant, MPI_COMM_WORLD);
  }



  template <int dim>
  void
  Simulation<dim>::make_matrix()
  {
    reinit_matrix(matrix, dof_handler, constraints);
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
  void
  Simulation<dim>::for_each_boundary_face(
    const std::function<void(const Cell &, unsigned int)> &work) const
  {
    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const unsigned int face_no : cell->face_indices())
            if (has_boundary_id(cell->face(face_no)))
              work(cell, face_no);
    });
  }



  template <int dim>
  void
  Simulation<dim>::record_iterations(const std::optional<unsigned int> n_steps,
                                     const std::string                &remark)
  {
    result.iterations = n_steps;
    report.print(
      "  Solve:    " +
      (n_steps ? std::to_string(*n_steps) + " iterations" + remark : "direct"));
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
    const ErrorNorms errors = compute_errors(
      space,
      function,
      {exact, first_component, order, discretization.n_error_points});

    std::string line;
    for (unsigned int k = 0; k <= order; ++k)
      {
        const std::string name = prefix + (k == 0 ? "L2" :
                                           k == 1 ? "H1" :
                                                    "H2");
        result.errors.emplace_back(name, errors.norms[k]);
        line += (k > 0 ? ", " : "") + name + " " +
                internal::describe(errors.norms[k]);
      }
    report.print("  Errors:   " + line);
    if (!errors.are_resolved)
      report.warn("The exact solution is too singular or rough for the errors "
                  "to have four correct digits.");
  }



  template <int dim>
  std::vector<double>
  Simulation<dim>::find_modes(const LinearSolver::Inverse &inverse,
                              const Matrix                &mass,
                              const double                 shift,
                              const unsigned int           count)
  {
    std::vector<double> eigenvalues;
    modes.clear();
    modes.reserve(count);
    for (const Eigenpair &pair :
         lowest_eigenpairs(inverse, mass, constraints, count))
      {
        modes.push_back(completed(pair.vector));
        eigenvalues.push_back(pair.value + shift);
        result.quantities.emplace_back("lambda_" + std::to_string(modes.size()),
                                       eigenvalues.back());
      }
    report.print("  Solve:    the lowest eigenvalue is " +
                 internal::describe(eigenvalues[0], 10));
    return eigenvalues;
  }



  template <int dim>
  void
  Simulation<dim>::write_graphics() const
  {
    Vector<float> owner(mesh.triangulation.n_active_cells());
    owner = static_cast<float>(mesh.triangulation.locally_owned_subdomain());

    DataOut<dim> data_out;
    data_out.attach_dof_handler(dof_handler);
    if (modes.empty())
      add_graphics(data_out);
    for (unsigned int k = 0; k < modes.size(); ++k)
      data_out.add_data_vector(modes[k],
                               "mode_" + std::to_string(k + 1),
                               DataOut<dim>::type_dof_data);
    data_out.add_data_vector(owner, "subdomain", DataOut<dim>::type_cell_data);
    if (mesh.is_adaptive())
      data_out.add_data_vector(indicators,
                               "estimate",
                               DataOut<dim>::type_cell_data);
    report.write_graphics(data_out);
  }



  template class Simulation<2>;
  template class Simulation<3>;
} // namespace ncfe::apps
