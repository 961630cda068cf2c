#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/grid/inner_faces.h>

#include "mixed_estimator.h"
#include "mixed_form.h"
#include "mixed_simulation.h"
#include "pieces.h"
#include "preconditioner.h"
#include "sparsity.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim>
    std::unique_ptr<FESystem<dim>>
    make_system(const Parameters         &parameters,
                const FiniteElement<dim> &scalar,
                const Equation            equation)
    {
      const std::string path    = "Discretization/Pressure degree";
      const bool        is_auto = parameters.has_default_value(path);
      parameters.require(is_auto ||
                           Patterns::Integer(0).match(parameters.get(path)),
                         path,
                         "write auto, or an integer from 0 up.");

      // The usual displacement method, for comparison.
      if (equation == Equation::elasticity && is_auto &&
          dynamic_cast<const FE_Q<dim> *>(&scalar))
        return std::make_unique<FESystem<dim>>(scalar, dim);

      std::unique_ptr<FiniteElement<dim>> pressure;
      parameters.attribute_to(is_auto ? "Discretization/Element" : path, [&]() {
        pressure = is_auto ?
                     make_pressure_element(scalar) :
                     make_pressure_element(scalar, parameters.get_count(path));
      });

      // A finer projection of the divergence gains no order, and stiffens the
      // body.
      if (const unsigned int m = internal::complete_degree_of(scalar);
          equation == Equation::elasticity && is_auto && pressure->degree >= m)
        pressure = make_pressure_element(scalar, m - 1);
      return std::make_unique<FESystem<dim>>(scalar, dim, *pressure, 1);
    }
  } // namespace



  template <int dim>
  void
  MixedSimulation<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      "Discretization/Pressure degree",
      "auto",
      "'auto' is the highest degree that is stable with the element; in "
      "elasticity, at most that of its gradients.");
    Probes<dim>::declare_parameters(parameters);
  }



  template <int dim>
  MixedSimulation<dim>::MixedSimulation(const Parameters &parameters,
                                        Report           &report,
                                        const Equation    equation)
    : Base(parameters, report, equation)
    , fe(make_system(parameters, *this->discretization.fe, equation))
    , probes(parameters)
  {
    parameters.require(!this->discretization.load_rule,
                       "Discretization/Load quadrature",
                       "one rule serves all terms here. Remove it.");

    const unsigned int m =
      internal::complete_degree_of(*this->discretization.fe);
    if (const unsigned int k =
          fe->base_element(fe->n_base_elements() - 1).degree;
        k + 1 < m)
      report.warn("With a pressure of degree " + std::to_string(k) +
                  ", the order in H1 is " + std::to_string(k + 1) + ", not " +
                  std::to_string(m) +
                  ". FE_PiecewiseP2, and FE_HuZhangMoment of degree 2, 4 or 6, "
                  "keep their order.");
  }



  template <int dim>
  void
  MixedSimulation<dim>::require_support(const bool         counts_rotations,
                                        const std::string &complaint) const
  {
    // Component c of each translation, then of each rotation about the origin.
    const auto motions = [&](const unsigned int    c,
                             const Tensor<1, dim> &x,
                             const double          translation) {
      typename Pieces<dim>::Restraint row(dim);
      row[c] = translation;
      for (unsigned int i = 0; i < dim && counts_rotations; ++i)
        for (unsigned int j = 0; j < i; ++j)
          row.push_back(c == i ? x[j] : c == j ? -x[i] : 0);
      return row;
    };

    const auto loose =
      Pieces<dim>(this->mesh.triangulation)
        .find_loose(motions(0, {}, 0).size(),
                    [&](const auto        &cell,
                        const unsigned int f,
                        const auto        &vertices) {
                      const auto &condition =
                        data().conditions.at(boundary_id_of(cell->face(f)));
                      std::vector<typename Pieces<dim>::Restraint> restraints;
                      for (unsigned int c = 0; c < dim; ++c)
                        if (condition.is_periodic)
                          restraints.push_back(
                            motions(c, periodic_direction<dim>(cell, f), 0));
                        else if (condition.prescribed[c])
                          for (const Point<dim> &vertex : vertices)
                            restraints.push_back(motions(c, vertex, 1));
                      return restraints;
                    });
    AssertThrow(!loose,
                ExcMessage("The part around " + internal::describe(*loose) +
                           " " + complaint));
  }



  template <int dim>
  void
  MixedSimulation<dim>::constrain_boundary()
  {
    for (unsigned int c = 0; c < dim; ++c)
      {
        std::list<FormulaFunction<dim>> functions;
        BoundaryFunctions<dim>          prescribed;
        for (const auto &[id, condition] : data().conditions)
          if (condition.prescribed[c])
            prescribed[id] =
              &functions.emplace_back(condition.value, fe->n_components());
        interpolate_boundary_values_keeping_flux(
          this->dof_handler,
          prescribed,
          this->constraints,
          fe->component_mask(FEValuesExtractors::Scalar(c)));
      }
  }



  template <int dim>
  void
  MixedSimulation<dim>::make_matrix()
  {
    const bool couples_components =
      !data().is_incompressible || data().convection != 0;
    Table<2, DoFTools::Coupling> couplings(fe->n_components(),
                                           fe->n_components());
    for (unsigned int c = 0; c < couplings.n_rows(); ++c)
      for (unsigned int d = 0; d < couplings.n_cols(); ++d)
        couplings(c, d) = couples_components || c == d || c == dim || d == dim ?
                            DoFTools::always :
                            DoFTools::none;
    reinit_matrix(this->matrix,
                  this->dof_handler,
                  this->constraints,
                  [&](DynamicSparsityPattern &pattern) {
                    DoFTools::make_sparsity_pattern(this->dof_handler,
                                                    couplings,
                                                    pattern,
                                                    this->constraints,
                                                    false);
                    add_face_couplings(pattern);
                  });

    pressure_positions.clear();
    if (fe->n_components() > dim)
      for (const auto dof : DoFTools::extract_dofs(
             this->dof_handler,
             fe->component_mask(FEValuesExtractors::Scalar(dim))))
        pressure_positions.push_back(
          this->dof_handler.locally_owned_dofs().index_within_set(dof));

    std::array<double, 2> sums = {};
    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : this->mesh.triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            sums[0] += std::log(
              data().law_at(cell->material_id(), cell->center()).a.value /
              cell->diameter());
            sums[1] += 1;
          }
    });
    pressure_unit = 4 * std::exp(Utilities::MPI::sum(sums[0], MPI_COMM_WORLD) /
                                 Utilities::MPI::sum(sums[1], MPI_COMM_WORLD));
  }



  template <int dim>
  void
  MixedSimulation<dim>::assemble(const double theta)
  {
    this->matrix = 0;
    this->rhs    = 0;
    schur.reinit(this->rhs);
    is_symmetric = theta == 0;

    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      MixedForm<dim> form(data(), this->discretization, *fe, pressure_unit);
      for (const auto &cell : this->dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            form.integrate(cell, theta, this->solution);
            this->constraints.distribute_local_to_global(
              form.matrix, form.rhs, form.dofs, this->matrix, this->rhs);
            schur.add(form.dofs, form.schur);
          }
    });
    this->matrix.compress(VectorOperation::add);
    this->rhs.compress(VectorOperation::add);
    schur.compress(VectorOperation::add);
  }



  template <int dim>
  LinearSolver::Inverse
  MixedSimulation<dim>::block_preconditioner()
  {
    // Multigrid for the Laplacian knows nothing of convection.
    LinearSolver::Inverse velocity_inverse;
    if (is_symmetric)
      {
        if (!laplacian)
          laplacian.emplace(data(),
                            this->discretization,
                            this->mesh,
                            this->dof_handler);
        velocity_inverse = [this](GlobalVector       &result,
                                  const GlobalVector &source) {
          laplacian.value().apply(result, source);
        };
      }
    else
      velocity_inverse = factorize_without(this->matrix, pressure_positions);

    // The inverse of the upper block triangle.
    const auto remainder = std::make_shared<GlobalVector>(this->rhs);
    return [this, velocity_inverse, remainder](GlobalVector       &result,
                                               const GlobalVector &source) {
      const auto set_pressure = [&]() {
        const double *const from = source.begin(), *const diagonal =
                                                     schur.begin();
        double *const to = result.begin();
        for (const unsigned int k : pressure_positions)
          to[k] = -from[k] / diagonal[k];
      };
      result = 0;
      set_pressure();
      this->matrix.vmult(*remainder, result);
      remainder->sadd(-1, source);
      velocity_inverse(result, *remainder);
      set_pressure();
    };
  }



  template <int dim>
  std::optional<unsigned int>
  MixedSimulation<dim>::solve_system(GlobalVector &unknowns,
                                     const bool    prefers_iteration,
                                     const double  forcing)
  {
    const LinearSolver &solver = this->linear_solver;
    Matrix             &matrix = this->matrix;
    GlobalVector        scratch(unknowns);

    // Warped faces with hanging nodes let a constant pressure act a little, as
    // does rounding far from the origin, and GMRES would chase it.
    const bool pins_always =
      Utilities::MPI::max(int((dim == 3 &&
                               this->mesh.triangulation.has_hanging_nodes()) ||
                              this->mesh.relative_rounding() > 1e-12),
                          MPI_COMM_WORLD);
    const auto pin = [&]() {
      for (const FloatingPiece<dim> &piece : closed_pieces)
        piece.pin(matrix, -schur.linfty_norm());
    };

    const auto iterative = [&]() {
      if (pins_always)
        pin();

      const LinearSolver::AsPreconditioner preconditioner{
        block_preconditioner()};

      // GMRES stalls at rounding errors, whose size follows the solution's.
      const double residual = matrix.residual(scratch, unknowns, this->rhs);
      preconditioner.vmult(scratch, this->rhs);
      const double target =
        std::max(solver.target(this->rhs),
                 LinearSolver::rounding_errors(matrix, scratch) / 100);

      using GMRES                = SolverGMRES<GlobalVector>;
      const unsigned int n_steps = solver.control(
        [&](SolverControl &control) {
          GMRES(control,
                typename GMRES::AdditionalData(is_symmetric ? 100 : 300, true))
            .solve(matrix, unknowns, this->rhs, preconditioner);
        },
        std::max(forcing, target / (residual + 1e-300)));
      if (forcing == 0)
        solver.check_residual(matrix, unknowns, this->rhs);
      return n_steps;
    };

    const auto direct = [&]() {
      pin();

      // Pivoting loses digits, which a second pass restores.
      const auto   inverse = LinearSolver::factorize(matrix);
      GlobalVector update(unknowns);
      inverse(unknowns, this->rhs);
      matrix.residual(scratch, unknowns, this->rhs);
      inverse(update, scratch);
      unknowns += update;
      solver.check_residual(matrix, unknowns, this->rhs);
    };
    return solver.choose(prefers_iteration, iterative, direct);
  }



  template <int dim>
  void
  MixedSimulation<dim>::scale_pressure(GlobalVector &owned,
                                       const double  factor) const
  {
    double *const entries = owned.begin();
    for (const unsigned int k : pressure_positions)
      entries[k] *= factor;
  }



  template <int dim>
  void
  MixedSimulation<dim>::accept(GlobalVector unknowns)
  {
    scale_pressure(unknowns, pressure_unit);
    const auto &exact = data().exact_solution;
    for (const FloatingPiece<dim> &piece : closed_pieces)
      piece.match_mean(
        [&](const Point<dim> &p) { return exact.empty() ? 0. : exact[dim](p); },
        unknowns);
    this->solution = this->completed(unknowns);
    closed_pieces.clear();
    laplacian.reset();
  }



  template <int dim>
  void
  MixedSimulation<dim>::measure_vector_errors()
  {
    const auto &exact = data().exact_solution;
    if (!exact.empty())
      this->measure_errors(this->dof_handler,
                           this->solution,
                           {exact.begin(), exact.begin() + dim},
                           1);
    if (exact.size() > dim)
      this->measure_errors(
        this->dof_handler, this->solution, {exact[dim]}, 0, dim, "pressure_");
  }



  template <int dim>
  double
  MixedSimulation<dim>::estimate_error()
  {
    return estimate_mixed_error(data(),
                                this->dof_handler,
                                this->solution,
                                this->indicators);
  }



  template <int dim>
  void
  MixedSimulation<dim>::add_fields(DataOut<dim>      &data_out,
                                   const std::string &name) const
  {
    using namespace DataComponentInterpretation;
    std::vector<std::string> names(dim, name);
    std::vector              kinds(dim, component_is_part_of_vector);
    names.resize(fe->n_components(), "pressure");
    kinds.resize(fe->n_components(), component_is_scalar);
    data_out.add_data_vector(this->solution,
                             names,
                             DataOut<dim>::type_dof_data,
                             kinds);
  }



  template class MixedSimulation<2>;
  template class MixedSimulation<3>;
} // namespace ncfe::apps
