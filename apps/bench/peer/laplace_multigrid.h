#ifndef ncfe_bench_peer_laplace_multigrid_h
#define ncfe_bench_peer_laplace_multigrid_h

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>

#include <optional>

namespace ncfe::bench
{
  using namespace dealii;

  template <typename Number>
  using PeerVector = LinearAlgebra::distributed::Vector<Number>;

  /**
   * The Laplacian of each component, or with `EvaluationFlags::values` the mass
   * matrix, by sum factorization.
   */
  template <int dim,
            int degree,
            int n_components,
            typename Number,
            EvaluationFlags::EvaluationFlags flag = EvaluationFlags::gradients>
  class PeerOperator : public Subscriptor
  {
  public:
    using value_type = Number;
    using size_type  = types::global_dof_index;
    using Cell = FEEvaluation<dim, degree, degree + 1, n_components, Number>;

    /**
     * By default on the active cells.
     */
    void
    reinit(const DoFHandler<dim>           &dof_handler,
           const AffineConstraints<double> &constraints,
           const UpdateFlags                more_flags = update_default,
           const unsigned int level = numbers::invalid_unsigned_int)
    {
      typename MatrixFree<dim, Number>::AdditionalData settings;
      settings.tasks_parallel_scheme = decltype(settings)::none;
      settings.mapping_update_flags =
        update_gradients | update_JxW_values | more_flags;
      settings.mg_level = level;
      cells.reinit(MappingQ1<dim>(),
                   dof_handler,
                   constraints,
                   QGauss<1>(degree + 1),
                   settings);
    }

    /**
     * Constrained entries stay zero.
     */
    void
    vmult(PeerVector<Number> &result, const PeerVector<Number> &source) const
    {
      cells.cell_loop(&PeerOperator::apply_on, this, result, source, true);
    }

    /**
     * With this, PreconditionChebyshev fuses its vector updates into the loop.
     */
    void
    vmult(PeerVector<Number>                                    &result,
          const PeerVector<Number>                              &source,
          const std::function<void(unsigned int, unsigned int)> &before,
          const std::function<void(unsigned int, unsigned int)> &after) const
    {
      cells.cell_loop(
        &PeerOperator::apply_on, this, result, source, before, after);
    }

    void
    Tvmult(PeerVector<Number> &result, const PeerVector<Number> &source) const
    {
      vmult(result, source);
    }

    std::shared_ptr<DiagonalMatrix<PeerVector<Number>>>
    inverse_diagonal() const
    {
      auto jacobi = std::make_shared<DiagonalMatrix<PeerVector<Number>>>();
      PeerVector<Number> &sums = jacobi->get_vector();
      initialize_dof_vector(sums);

      // All components take their unit vectors at once.
      Cell                   cell(cells);
      constexpr unsigned int n = Cell::static_dofs_per_component;
      for (unsigned int batch = 0; batch < cells.n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          std::array<VectorizedArray<Number>, n> diagonal;
          for (unsigned int i = 0; i < n; ++i)
            {
              for (unsigned int j = 0; j < n * n_components; ++j)
                cell.begin_dof_values()[j] = Number(j % n == i);
              cell.evaluate(flag);
              at_points(cell);
              cell.integrate(flag);
              diagonal[i] = cell.begin_dof_values()[i];
            }
          for (unsigned int j = 0; j < n * n_components; ++j)
            cell.begin_dof_values()[j] = diagonal[j % n];
          cell.distribute_local_to_global(sums);
        }
      for (Number &entry : sums)
        entry = entry > 0 ? 1 / entry : 1;
      return jacobi;
    }

    void
    initialize_dof_vector(PeerVector<Number> &vector) const
    {
      cells.initialize_dof_vector(vector);
    }

    size_type
    m() const
    {
      return cells.get_vector_partitioner()->size();
    }

    Number
    el(size_type, size_type) const
    {
      AssertThrow(false, ExcNotImplemented());
      return 0;
    }

    MatrixFree<dim, Number> cells;

  private:
    static void
    at_points(Cell &cell)
    {
      for (unsigned int q = 0; q < Cell::static_n_q_points; ++q)
        if constexpr (flag == EvaluationFlags::gradients)
          cell.submit_gradient(cell.get_gradient(q), q);
        else
          cell.submit_value(cell.get_value(q), q);
    }

    void
    apply_on(const MatrixFree<dim, Number> &,
             PeerVector<Number>                          &result,
             const PeerVector<Number>                    &source,
             const std::pair<unsigned int, unsigned int> &batches) const
    {
      Cell cell(cells);
      for (unsigned int batch = batches.first; batch < batches.second; ++batch)
        {
          cell.reinit(batch);
          cell.gather_evaluate(source, flag);
          at_points(cell);
          cell.integrate_scatter(flag, result);
        }
    }
  };



  /**
   * A V-cycle in single precision, for zero boundary values. The DoFHandler
   * needs level DoFs, and the coarse mesh must be one cell.
   */
  template <int dim, int degree, int n_components>
  class LaplaceMultigrid
  {
  public:
    using Operator = PeerOperator<dim, degree, n_components, float>;
    using Vector   = PeerVector<float>;
    using Smoother = PreconditionChebyshev<Operator, Vector>;

    explicit LaplaceMultigrid(const DoFHandler<dim> &dof_handler)
    {
      const unsigned int finest =
        dof_handler.get_triangulation().n_levels() - 1;
      boundary.initialize(dof_handler);
      boundary.make_zero_boundary_constraints(dof_handler, {0});

      operators.resize(1, finest);
      MGLevelObject<typename Smoother::AdditionalData> settings(1, finest);
      std::vector<std::shared_ptr<const Utilities::MPI::Partitioner>> layouts(
        finest + 1);
      for (unsigned int level = 1; level <= finest; ++level)
        {
          AffineConstraints<double> constraints;
          constraints.add_lines(boundary.get_boundary_indices(level));
          constraints.close();
          operators[level].reinit(dof_handler,
                                  constraints,
                                  update_default,
                                  level);
          layouts[level] = operators[level].cells.get_vector_partitioner();

          // No degree from 2 to 5 was faster than 3. On the few cells of level
          // 1, a high degree solves.
          settings[level].preconditioner  = operators[level].inverse_diagonal();
          settings[level].degree          = level > 1 ? 3 : 12;
          settings[level].smoothing_range = level > 1 ? 9 : 50;
          settings[level].constraints.copy_from(constraints);
          settings[level].eig_cg_n_iterations = 6;
        }
      layouts[0] =
        std::make_shared<Utilities::MPI::Partitioner>(dof_handler.n_dofs(0));
      transfer.initialize_constraints(boundary);
      transfer.build(dof_handler, layouts);
      smoothers.initialize(operators, settings);
      coarse_solver.initialize(smoothers);
      matrices.initialize(operators);
      multigrid.emplace(
        matrices, coarse_solver, transfer, smoothers, smoothers, 1, finest);
      cycle.emplace(dof_handler, *multigrid, transfer);
    }

    void
    vmult(PeerVector<double> &result, const PeerVector<double> &source) const
    {
      cycle.value().vmult(result, source);
    }

  private:
    using Transfer = MGTransferMatrixFree<dim, float>;

    MGConstrainedDoFs                                    boundary;
    MGLevelObject<Operator>                              operators;
    Transfer                                             transfer;
    mg::SmootherRelaxation<Smoother, Vector>             smoothers;
    MGCoarseGridApplySmoother<Vector>                    coarse_solver;
    mg::Matrix<Vector>                                   matrices;
    std::optional<Multigrid<Vector>>                     multigrid;
    std::optional<PreconditionMG<dim, Vector, Transfer>> cycle;
  };
} // namespace ncfe::bench

#endif
