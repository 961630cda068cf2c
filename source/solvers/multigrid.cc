#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/multigrid/multigrid.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/multigrid.h>

#include <deque>

#include "../assembly/level_matrix.h"
#include "level_transfer.h"

namespace ncfe
{
  namespace
  {
    using internal::LevelVector;

    struct Level
    {
      std::shared_ptr<const internal::LevelMatrix> matrix;

      /// From the next coarser level.
      std::unique_ptr<internal::LevelTransfer> transfer;

      PreconditionChebyshev<internal::LevelMatrix, LevelVector> smoother;
    };

    /**
     * The levels, from the coarsest on, in the roles that Multigrid asks for.
     */
    struct Hierarchy
    {
      struct Matrices : MGMatrixBase<LevelVector>
      {
        explicit Matrices(const std::deque<Level> &levels)
          : levels(levels)
        {}

        void
        vmult(const unsigned int level,
              LevelVector       &result,
              const LevelVector &source) const override
        {
          levels[level].matrix->vmult(result, source);
        }

        void
        vmult_add(const unsigned int level,
                  LevelVector       &result,
                  const LevelVector &source) const override
        {
          LevelVector product(result);
          vmult(level, product, source);
          result += product;
        }

        void
        Tvmult(const unsigned int level,
               LevelVector       &result,
               const LevelVector &source) const override
        {
          vmult(level, result, source);
        }

        void
        Tvmult_add(const unsigned int level,
                   LevelVector       &result,
                   const LevelVector &source) const override
        {
          vmult_add(level, result, source);
        }

        unsigned int
        get_minlevel() const override
        {
          return 0;
        }

        unsigned int
        get_maxlevel() const override
        {
          return levels.size() - 1;
        }

        const std::deque<Level> &levels;
      };

      struct Transfers : MGTransferBase<LevelVector>
      {
        explicit Transfers(const std::deque<Level> &levels)
          : levels(levels)
        {}

        void
        prolongate(const unsigned int level,
                   LevelVector       &result,
                   const LevelVector &source) const override
        {
          levels[level].transfer->prolongate(result, source);
        }

        void
        restrict_and_add(const unsigned int level,
                         LevelVector       &result,
                         const LevelVector &source) const override
        {
          levels[level].transfer->restrict_and_add(result, source);
        }

        const std::deque<Level> &levels;
      };

      struct Smoothers : MGSmootherBase<LevelVector>
      {
        explicit Smoothers(const std::deque<Level> &levels)
          : levels(levels)
        {}

        void
        clear() override
        {}

        void
        smooth(const unsigned int level,
               LevelVector       &u,
               const LevelVector &rhs) const override
        {
          levels[level].smoother.step(u, rhs);
        }

        void
        apply(const unsigned int level,
              LevelVector       &u,
              const LevelVector &rhs) const override
        {
          levels[level].smoother.vmult(u, rhs);
        }

        const std::deque<Level> &levels;
      };

      struct CoarseSolver : MGCoarseGridBase<LevelVector>
      {
        void
        operator()(const unsigned int,
                   LevelVector       &result,
                   const LevelVector &source) const override
        {
          factors->solve(result.begin(), source.begin());
        }

        std::unique_ptr<Epetra_CrsMatrix>        matrix;
        std::unique_ptr<internal::Factorization> factors;
      };

      std::deque<Level> levels;
      Matrices          matrices{levels};
      Transfers         transfers{levels};
      Smoothers         smoothers{levels};
      CoarseSolver      coarse_solver;
    };

    void
    set_up_smoother(Level             &level,
                    const bool         is_plate,
                    const unsigned int degree)
    {
      decltype(level.smoother)::AdditionalData settings;
      settings.degree = degree > 0 ? degree : is_plate ? 8 : 4;
      settings.smoothing_range =
        4 + (is_plate ? 1.5 : 0.75) * settings.degree * settings.degree;

      // With the dominant diagonal no eigenvalue exceeds one. For plates that
      // bound is loose, so CG estimates the largest.
      settings.eig_cg_n_iterations = is_plate ? 12 : 0;
      settings.max_eigenvalue      = 1;
      settings.preconditioner = std::make_shared<DiagonalMatrix<LevelVector>>();
      LevelVector &inverse    = settings.preconditioner->get_vector();
      inverse =
        is_plate ? level.matrix->diagonal() : level.matrix->dominant_diagonal();
      for (double &entry : inverse)
        entry = 1 / entry;
      level.smoother.initialize(*level.matrix, settings);
    }
  } // namespace



  struct PreconditionMultigrid::Implementation : Hierarchy
  {
    std::unique_ptr<Multigrid<LevelVector>> cycle;
    std::shared_ptr<const internal::Stamp>  stamp, stamp_of_matrix;
    bool                                    is_symmetric = true;
  };



  PreconditionMultigrid::PreconditionMultigrid() = default;



  PreconditionMultigrid::~PreconditionMultigrid() = default;



  template <int dim>
  bool
  PreconditionMultigrid::supports(const FiniteElement<dim> &fe)
  {
    using namespace ncfe::internal;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (!is_nonconforming(*leaf.element) || is_frame(*leaf.element) ||
          has_pieces(*leaf.element) ||
          leaf.element->template n_dofs_per_object<dim - 1>() != 1 ||
          coupling_of(*leaf.element) != Coupling::mortar)
        return false;
    return fe.n_dofs_per_cell() <= largest_level_element;
  }



  template <int dim>
  void
  PreconditionMultigrid::build(const internal::CellOperator<dim> &form,
                               const AdditionalData              &data)
  {
    using namespace ncfe::internal;
    AssertThrow(Utilities::MPI::job_supports_mpi(),
                ExcMessage("PreconditionMultigrid needs MPI. Create a "
                           "Utilities::MPI::MPI_InitFinalize in main()."));
    const MPI_Comm communicator = internal::communicator_of(form.dof_handler);
    implementation.reset();
    require_dofs(form.dof_handler);
    const auto &fe = form.dof_handler.get_fe();
    AssertThrow(form.dof_handler.get_fe_collection().size() == 1 &&
                  supports(fe),
                ExcMessage("PreconditionMultigrid needs one nonconforming "
                           "element with one DoF per face on all cells, not " +
                           fe.get_name() +
                           ". Use PreconditionAuxiliarySpace."));

    auto state = std::make_unique<Implementation>();

    LevelMesh<dim> mesh     = finest_level(form.dof_handler, form.constraints);
    const bool     is_plate = is_for_plates(*leaves_of(fe)[0].element);
    while (mesh.dofs)
      {
        Level &level = state->levels.emplace_front();
        level.matrix = std::make_shared<LevelMatrix>(form, mesh);

        LevelMesh<dim> coarse;
        if (level.matrix->m() > std::max(data.coarse_size, 50u))
          coarse = coarsen(mesh, fe, communicator);
        if (coarse.dofs && coarse.dofs->numbering.get_partitioner().size() == 0)
          coarse.dofs.reset();
        if (coarse.dofs)
          {
            level.transfer =
              std::make_unique<LevelTransfer>(mesh, coarse, fe, communicator);
            set_up_smoother(level,
                            is_plate,

                            data.smoothing_degree);
          }

        mesh = std::move(coarse);
      }

    auto &coarsest   = state->coarse_solver;
    coarsest.matrix  = state->levels.front().matrix->assemble(communicator);
    coarsest.factors = std::make_unique<Factorization>(*coarsest.matrix);

    state->cycle = std::make_unique<Multigrid<LevelVector>>(state->matrices,
                                                            coarsest,
                                                            state->transfers,
                                                            state->smoothers,
                                                            state->smoothers);
    state->cycle->defect.resize(0, state->levels.size() - 1);
    for (unsigned int l = 0; l < state->levels.size(); ++l)
      state->cycle->defect[l] =
        state->levels[l].matrix->dofs->numbering.make_vector();
    state->stamp           = stamp_of(form, false);
    state->stamp_of_matrix = stamp_of(form, true);
    implementation         = std::move(state);
  }



  template <int dim>
  void
  PreconditionMultigrid::build_with(
    const internal::CellOperator<dim> &form,
    const CellMatrix<dim>             &terms,
    const AdditionalData              &data,
    bool (*applies)(const typename Triangulation<dim>::cell_iterator &))
  {
    int        is_symmetric = true;
    const auto integrate    = [&](const auto &cells, double *packed) {
      const unsigned int n = form.dof_handler.get_fe().n_dofs_per_cell();
      if (form.integrate)
        form.integrate(cells, packed);
      FullMatrix<double> matrix(n);
      for (std::size_t c = 0; c < cells.size(); ++c)
        if (applies(cells[c]))
          {
            matrix = 0;
            terms(cells[c], matrix);
            is_symmetric &=
              int(internal::add_symmetric_part(matrix,
                                               packed + c * n * (n + 1) / 2));
          }
    };
    build<dim>({form.dof_handler, form.constraints, integrate}, data);
    implementation->is_symmetric =
      Utilities::MPI::min(is_symmetric,
                          internal::communicator_of(form.dof_handler));
  }



  MatrixFreeOperator
  PreconditionMultigrid::system_matrix() const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    AssertThrow(implementation->is_symmetric,
                ExcMessage(
                  "The cell matrices are not symmetric, and the levels "
                  "keep only their symmetric part. That serves as a "
                  "preconditioner; assemble a sparse matrix for the "
                  "system itself."));
    return {implementation->levels.back().matrix,
            implementation->stamp_of_matrix};
  }



  void
  PreconditionMultigrid::apply(const ArrayView<double>       &result,
                               const ArrayView<const double> &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    implementation->stamp->require_current("PreconditionMultigrid",
                                           "Call initialize() again.");
    for (const std::size_t size : {result.size(), source.size()})
      implementation->levels.back().matrix->require_owned_size(size);

    Multigrid<LevelVector> &cycle  = *implementation->cycle;
    const unsigned int      finest = cycle.get_maxlevel();
    std::copy(source.begin(), source.end(), cycle.defect[finest].begin());
    for (unsigned int level = 0; level < finest; ++level)
      cycle.defect[level] = 0;
    cycle.cycle();
    std::copy(cycle.solution[finest].begin(),
              cycle.solution[finest].end(),
              result.begin());
  }



  std::vector<types::global_dof_index>
  PreconditionMultigrid::level_sizes() const
  {
    std::vector<types::global_dof_index> sizes;
    if (implementation)
      for (const Level &level : implementation->levels)
        sizes.push_back(level.matrix->m());
    return sizes;
  }



#define NCFE_INSTANTIATE(dim)                                                \
  template bool PreconditionMultigrid::supports(const FiniteElement<dim> &); \
  template void PreconditionMultigrid::build(                                \
    const internal::CellOperator<dim> &, const AdditionalData &);            \
  template void PreconditionMultigrid::build_with<dim>(                      \
    const internal::CellOperator<dim> &,                                     \
    const CellMatrix<dim> &,                                                 \
    const AdditionalData &,                                                  \
    bool (*)(const Triangulation<dim>::cell_iterator &))

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
