#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/plate_error_estimator.h>
#include <ncfe/solvers/multigrid.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#include "../common/inner_points.h"
#include "../common/pieces.h"
#include "../common/preconditioner.h"
#include "../common/reduced_space.h"
#include "plate_solver.h"

namespace ncfe::apps
{
  using Support = PlateProblem::Support;

  PlateSolver::PlateSolver(const Parameters &parameters, Report &report)
    : Simulation<2>(parameters,
                    report,
                    Equation::plate,
                    parameters.get_bool("Discretization/Reduced"))
    , problem(parameters, mesh.boundaries)
    , moments(problem)
    , is_reduced(parameters.get_bool("Discretization/Reduced"))
    , probes(parameters)
  {
    if (problem.n_eigenvalues == 0)
      require_support();
    else
      {
        // About the lowest eigenvalue of a beam across the whole plate.
        const auto [lower, upper] =
          GridTools::compute_bounding_box(mesh.triangulation)
            .get_boundary_points();
        const Point<2> inside = mesh.triangulation.begin(0)->center();
        shift = Utilities::MPI::min(-10 * problem.rigidity_at(inside) /
                                      (problem.mass_at(inside) *
                                       std::pow(lower.distance(upper), 4)),
                                    MPI_COMM_WORLD);
      }
  }



  void
  PlateSolver::require_support() const
  {
    // The rigid motions are 1, x and y.
    const auto loose =
      Pieces<2>(mesh.triangulation)
        .find_loose(
          3,
          [&](const auto        &cell,
              const unsigned int face_no,
              const auto        &vertices) {
            const Support support =
              problem.edges.at(boundary_id_of(cell->face(face_no))).support;
            std::vector<Pieces<2>::Restraint> restraints;
            if (support == Support::periodic)
              {
                const auto direction = periodic_direction<2>(cell, face_no);
                restraints           = {{0, direction[0], direction[1]}};
              }
            if (support == Support::clamped)
              restraints = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
            if (support == Support::simple)
              for (const Point<2> &p : vertices)
                restraints.push_back({1, p[0], p[1]});
            return restraints;
          });
    AssertThrow(!loose,
                ExcMessage(
                  "The plate is not held: the part around " +
                  internal::describe(*loose) +
                  " can move or turn without bending. Clamp an edge of it, or "
                  "support edges that do not lie on one line."));
  }



  void
  PlateSolver::constrain_boundary()
  {
    std::map<Support, BoundaryFunctions<2>> data;
    for (const auto &[id, edge] : problem.edges)
      data[edge.support][id] = &edge.deflection;
    ncfe::interpolate_boundary_values(dof_handler,
                                      data[Support::clamped],
                                      constraints);
    interpolate_simple_support(default_mapping(element()),
                               dof_handler,
                               data[Support::simple],
                               constraints);
  }



  void
  PlateSolver::assemble_system()
  {
    const auto &rule = discretization.rule;
    assembler.emplace(rule.mapping(),
                      dof_handler,
                      constraints,
                      problem.n_eigenvalues > 0 ? QGauss<2>(4) :
                                                  rule.fixed_rule());
    report.print("  Assembly: SIMD (" +
                 to_string(assembler->get_instruction_set().value_or(
                   InstructionSet::scalar)) +
                 ")");
    assembler->set_rigidity(problem.rigidity());
    assembler->set_poisson_ratio(problem.poisson_ratio);
    if (shift != 0)
      assembler->set_reaction(problem.mass(-shift));
    if (discretization.load_rule)
      discretization.assemble_load(dof_handler,
                                   constraints,
                                   problem.source(),
                                   rhs);
    else
      assembler->set_load(problem.source());
    assembler->assemble(matrix, rhs);

    assemble_edge_loads();
    PointValues<2>(dof_handler, problem.point_loads)
      .add_loads(problem.point_loads.values, constraints, rhs);
  }



  void
  PlateSolver::assemble_edge_loads()
  {
    FEFaceValues<2>                      values(element(),
                           discretization.rule.face_rule(),
                           update_values | update_gradients |
                             update_quadrature_points | update_normal_vectors |
                             update_JxW_values);
    Vector<double>                       face_rhs(values.dofs_per_cell);
    std::vector<types::global_dof_index> dofs(values.dofs_per_cell);

    for_each_boundary_face([&](const Cell &cell, const unsigned int face_no) {
      const auto &edge = problem.edges.at(boundary_id_of(cell->face(face_no)));
      if (edge.support != Support::simple && edge.support != Support::free)
        return;
      values.reinit(cell, face_no);
      face_rhs = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const auto [force, couple] =
            problem.edge_load(edge,
                              values.quadrature_point(q),
                              double(cell->at_boundary(face_no)) *
                                values.normal_vector(q));
          for (const unsigned int i : values.dof_indices())
            face_rhs(i) += (force * values.shape_value(i, q) +
                            couple * values.shape_grad(i, q)) *
                           values.JxW(q);
        }
      face_rhs *= share_of_cell(cell->face(face_no));
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(face_rhs, dofs, rhs);
    });
    rhs.compress(VectorOperation::add);
  }



  LinearSolver::Inverse
  PlateSolver::make_multigrid() const
  {
    return multigrid_for(assembler.value());
  }



  void
  PlateSolver::solve()
  {
    if (is_reduced)
      warn_where_reduced_space_can_lock(mesh, report);

    if (problem.n_eigenvalues > 0)
      solve_vibrations();
    else if (is_reduced)
      solve_reduced();
    else
      {
        GlobalVector deflection = owned_vector();
        record_iterations(linear_solver.solve(
          matrix,
          [this]() { return make_multigrid(); },
          deflection,
          rhs,
          true));
        solution = completed(deflection);
      }
    assembler.reset();
  }



  void
  PlateSolver::solve_reduced()
  {
    LinearSolver::Inverse multigrid;
    const auto            shared_multigrid = [&]() {
      return multigrid ? multigrid : multigrid = make_multigrid();
    };

    GlobalVector deflection = owned_vector();
    record_iterations(solve_in_reduced_space(linear_solver,
                                             {dof_handler, constraints, matrix},
                                             shared_multigrid,
                                             deflection,
                                             rhs));
    solution = completed(deflection);

    // The whole Morley space never locks, so it shows when this one does.
    GlobalVector morley = owned_vector(), difference = owned_vector();
    linear_solver.solve(matrix, shared_multigrid, morley, rhs, true);
    constraints.distribute(morley);
    difference = solution;
    difference -= morley;
    GlobalVector ghosted(solution);
    ghosted = difference;

    const double size     = energy_norm(completed(morley));
    const double distance = size > 0 ? energy_norm(ghosted) / size : 0;
    result.quantities.emplace_back("distance_to_morley", distance);
    if (distance > 0.5 && size > 1e-6 * energy_norm(solution))
      report.warn("The reduced solution is far from Morley's: the mesh is too "
                  "coarse, or the space locks. Refine through the diagonals, "
                  "or set Discretization/Reduced = false.");
  }



  double
  PlateSolver::energy_norm(const GlobalVector &ghosted) const
  {
    FEValues<2>               values(element(),
                       QGauss<2>(2),
                       update_hessians | update_quadrature_points |
                         update_JxW_values);
    std::vector<Tensor<2, 2>> hessians(values.n_quadrature_points);

    double energy = 0;
    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            values.get_function_hessians(ghosted, hessians);
            for (const unsigned int q : values.quadrature_point_indices())
              energy +=
                scalar_product(plate_stress(problem.rigidity_at(
                                              values.quadrature_point(q)),
                                            problem.poisson_ratio,
                                            hessians[q]),
                               hessians[q]) *
                values.JxW(q);
          }
    });
    return std::sqrt(Utilities::MPI::sum(energy, MPI_COMM_WORLD));
  }



  void
  PlateSolver::solve_vibrations()
  {
    Matrix mass;
    mass.reinit(matrix);
    PlateAssembler for_mass(dof_handler, constraints, QGauss<2>(4));
    for_mass.set_rigidity(0.);
    for_mass.set_reaction(problem.mass());
    for_mass.assemble_matrix(mass);

    std::optional<SolverReducedMorley> reduced;
    LinearSolver::Inverse              inverse;
    if (is_reduced)
      {
        parameters.require(parameters.get("Solver/Type") != "iterative",
                           "Solver/Type",
                           "vibration modes in the reduced space need the "
                           "direct solver. Write auto.");
        inverse = [&solver = reduced.emplace(dof_handler, constraints, matrix)](
                    GlobalVector &u, const GlobalVector &load) {
          LinearSolver::factorizing([&]() { solver.solve(u, load); });
        };
      }
    else
      inverse =
        linear_solver.inverse_of(matrix, [this]() { return make_multigrid(); });

    const auto eigenvalues =
      find_modes(inverse, mass, shift, problem.n_eigenvalues);

    // Beyond the reduced space's dimension, the inverse gives rounding errors.
    const double largest = 1e4 * matrix.linfty_norm() / mass.linfty_norm();
    for (unsigned int k = 0; k < eigenvalues.size(); ++k)
      {
        parameters.require(
          !is_reduced || (eigenvalues[k] > shift && eigenvalues[k] < largest),
          "Problem/Eigenvalues",
          "the reduced space has only " + std::to_string(k) +
            " dimensions on this mesh. Refine it, or ask for fewer.");
        result.quantities.emplace_back("frequency_" + std::to_string(k + 1),
                                       std::sqrt(std::max(0., eigenvalues[k])) /
                                         (2 * numbers::PI));
      }
  }



  void
  PlateSolver::measure()
  {
    if (problem.exact_solution)
      measure_errors(dof_handler, solution, {*problem.exact_solution}, 2);
    probes.measure(dof_handler, solution, {"deflection"}, result.quantities);
  }



  double
  PlateSolver::estimate_error()
  {
    PlateErrorEstimator estimator(dof_handler);
    estimator.set_rigidity(problem.rigidity());
    estimator.set_load(problem.source());
    for (const auto &[id, edge] : problem.edges)
      if (edge.support == Support::clamped)
        estimator.set_clamped(id, edge.deflection);
      else if (edge.support == Support::simple)
        estimator.set_simply_supported(id, edge.deflection);
    return estimator.estimate(solution, indicators);
  }



  void
  PlateSolver::add_graphics(DataOut<2> &data_out) const
  {
    data_out.add_data_vector(solution, "deflection", DataOut<2>::type_dof_data);
    data_out.add_data_vector(solution, moments);
  }



  void
  PlateSolver::Moments::evaluate_scalar_field(
    const DataPostprocessorInputs::Scalar<2> &input,
    std::vector<Vector<double>>              &moments) const
  {
    const auto points = inner_points(input);
    for (unsigned int q = 0; q < moments.size(); ++q)
      {
        const Tensor<2, 2> M = -plate_stress(problem.rigidity_at(points[q]),
                                             problem.poisson_ratio,
                                             input.solution_hessians[q]);
        moments[q][0]        = M[0][0];
        moments[q][1]        = M[1][1];
        moments[q][2]        = M[0][1];
      }
  }
} // namespace ncfe::apps
