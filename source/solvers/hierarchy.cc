#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/multigrid/multigrid.h>

#include <ncfe/fe/components.h>
#include <ncfe/solvers/factorization.h>

#include <deque>

#include "hierarchy.h"
#include "level_transfer.h"

namespace ncfe::internal
{
  namespace
  {
    struct SmoothedLevel
    {
      std::shared_ptr<const LevelMatrix> matrix;

      /// From the next coarser level.
      std::unique_ptr<LevelTransfer> transfer;

      PreconditionChebyshev<LevelMatrix, LevelVector> smoother;
    };

    /**
     * The levels, from the coarsest on, in the roles that Multigrid asks for.
     */
    struct Roles
    {
      struct Matrices : MGMatrixBase<LevelVector>
      {
        explicit Matrices(const std::deque<SmoothedLevel> &levels)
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

        const std::deque<SmoothedLevel> &levels;
      };

      struct Transfers : MGTransferBase<LevelVector>
      {
        explicit Transfers(const std::deque<SmoothedLevel> &levels)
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

        const std::deque<SmoothedLevel> &levels;
      };

      struct Smoothers : MGSmootherBase<LevelVector>
      {
        explicit Smoothers(const std::deque<SmoothedLevel> &levels)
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

        const std::deque<SmoothedLevel> &levels;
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

        std::unique_ptr<Epetra_CrsMatrix> matrix;
        std::unique_ptr<Factorization>    factors;
      };

      std::deque<SmoothedLevel> levels;
      Matrices                  matrices{levels};
      Transfers                 transfers{levels};
      Smoothers                 smoothers{levels};
      CoarseSolver              coarse_solver;
    };

    void
    set_up_smoother(SmoothedLevel     &level,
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



  struct Hierarchy::Levels : Roles
  {
    std::unique_ptr<Multigrid<LevelVector>> multigrid;
  };



  template <int dim>
  Hierarchy::Hierarchy(const CellOperator<dim>                     &form,
                       const FieldBlock<dim>                       &block,
                       const PreconditionMultigrid::AdditionalData &data)
    : levels(std::make_unique<Levels>())
  {
    const MPI_Comm            communicator = communicator_of(form.dof_handler);
    const FiniteElement<dim> &fe           = *block.fe;
    AssertThrow(PreconditionMultigrid::supports(fe),
                ExcMessage(
                  "PreconditionMultigrid needs nonconforming elements "
                  "with one DoF per face, not " +
                  fe.get_name() +
                  ". Name a field that has them, or use "
                  "PreconditionElliptic or PreconditionAuxiliarySpace."));

    const bool is_plate = is_for_plates(*leaves_of(fe)[0].element);
    Level<dim> mesh{form.cells, block.dofs};
    auto       matrix = integrate_level(form, mesh, block.components, defect);
    while (true)
      {
        SmoothedLevel &level = levels->levels.emplace_front();
        level.matrix         = matrix;
        if (matrix->m() <= std::max(data.coarse_size, 50u))
          break;
        Level<dim> coarse = coarsen(mesh, fe, communicator);
        if (!coarse.dofs ||
            coarse.dofs->numbering.get_partitioner().size() == 0)
          break;

        level.transfer =
          std::make_unique<LevelTransfer>(mesh, coarse, fe, communicator);
        set_up_smoother(level, is_plate, data.smoothing_degree);
        matrix =
          form.serves_any_level ?
            integrate_level(form, coarse, block.components, defect) :
            std::make_shared<LevelMatrix>(coarse.dofs,
                                          level.transfer->coarsen(
                                            matrix->get_cell_matrices()));
        mesh = std::move(coarse);
      }

    auto &coarsest   = levels->coarse_solver;
    coarsest.matrix  = matrix->assemble(communicator);
    coarsest.factors = std::make_unique<Factorization>(*coarsest.matrix);

    levels->multigrid =
      std::make_unique<Multigrid<LevelVector>>(levels->matrices,
                                               coarsest,
                                               levels->transfers,
                                               levels->smoothers,
                                               levels->smoothers);
    auto &defects = levels->multigrid->defect;
    defects.resize(0, levels->levels.size() - 1);
    for (unsigned int l = 0; l < levels->levels.size(); ++l)
      defects[l] = levels->levels[l].matrix->dofs->numbering.make_vector();
  }



  Hierarchy::~Hierarchy() = default;



  void
  Hierarchy::cycle(double *const result, const double *const source) const
  {
    Multigrid<LevelVector> &multigrid = *levels->multigrid;
    const unsigned int      finest    = multigrid.get_maxlevel();
    std::copy_n(source,
                multigrid.defect[finest].locally_owned_size(),
                multigrid.defect[finest].begin());
    for (unsigned int level = 0; level < finest; ++level)
      multigrid.defect[level] = 0;
    multigrid.cycle();
    std::copy(multigrid.solution[finest].begin(),
              multigrid.solution[finest].end(),
              result);
  }



  std::vector<std::shared_ptr<const LevelMatrix>>
  Hierarchy::matrices() const
  {
    std::vector<std::shared_ptr<const LevelMatrix>> all;
    for (const SmoothedLevel &level : levels->levels)
      all.push_back(level.matrix);
    return all;
  }



  template Hierarchy::Hierarchy(const CellOperator<2> &,
                                const FieldBlock<2> &,
                                const PreconditionMultigrid::AdditionalData &);
  template Hierarchy::Hierarchy(const CellOperator<3> &,
                                const FieldBlock<3> &,
                                const PreconditionMultigrid::AdditionalData &);
} // namespace ncfe::internal
