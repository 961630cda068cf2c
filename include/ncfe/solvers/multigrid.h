#ifndef ncfe_solvers_multigrid_h
#define ncfe_solvers_multigrid_h

#include <ncfe/base/compatibility.h>

#ifdef DEAL_II_WITH_TRILINOS

#  include <ncfe/assembly/matrix_free_operator.h>

#  include <memory>

namespace ncfe
{
  /**
   * A V-cycle of geometric multigrid, for symmetric positive definite problems
   * of second or fourth order.
   * @code
   * ncfe::PreconditionMultigrid multigrid;
   * multigrid.initialize(assembler);
   * SolverCG<VectorType>(control).solve(matrix, solution, rhs, multigrid);
   * @endcode
   * It serves the elements with one DoF per face and at most one per vertex,
   * alone or in an FESystem: FE_QuadMorley, FE_LinTobiskaZhou and the elements
   * with face means. The mesh may be distributed and adaptive, and needs no
   * flags and no level DoFs.
   *
   * Each coarser level replaces the families of cells that one rank holds by
   * their parents. A parent's DoFs are the vertex values and face means of its
   * children, so each level inherits the boundary values, hanging nodes and
   * periodicity from the constraints. The spaces are not nested: prolongation
   * applies the children's functionals to the parent's function, and averages
   * where cells disagree. Plates need that on the real cells. For problems of
   * second order the reference cell does as well, and costs nothing. Each
   * level keeps the form's cell matrices, and is
   * smoothed by a Chebyshev iteration. The coarsest is solved directly, so for
   * a mesh that was never refined this is a direct solver.
   *
   * The steps of CG grow with the cells' aspect ratio.
   *
   * MPI must be initialized, and all ranks must make each call. Vectors must
   * store their owned entries consecutively, as Vector and the distributed
   * vectors of deal.II and Trilinos do.
   */
  class PreconditionMultigrid : public internal::Observable
  {
  public:
    struct AdditionalData
    {
      /**
       * Of the Chebyshev polynomial before and after the coarse correction.
       * Zero chooses it by the element.
       */
      unsigned int smoothing_degree;

      /**
       * Coarsening ends at this many unknowns.
       */
      unsigned int coarse_size;

      explicit AdditionalData(const unsigned int smoothing_degree = 0,
                              const unsigned int coarse_size      = 500)
        : smoothing_degree(smoothing_degree)
        , coarse_size(coarse_size)
      {}
    };

    /**
     * Writes the matrix of a cell, which need not be active.
     */
    template <int dim>
    using CellMatrix =
      std::function<void(const typename Triangulation<dim>::cell_iterator &,
                         FullMatrix<double> &)>;

    PreconditionMultigrid();

    ~PreconditionMultigrid() override;

    template <int dim>
    static bool
    supports(const FiniteElement<dim> &fe);

    /**
     * For the form of an EllipticAssembler or PlateAssembler, which is not
     * needed afterwards.
     */
    template <typename Assembler>
    void
    initialize(const Assembler      &assembler,
               const AdditionalData &data = AdditionalData())
    {
      build(assembler.cell_operator(), data);
    }

    /**
     * The same with Robin terms, for instance. @p boundary_terms is called for
     * the cells at the boundary.
     */
    template <template <int> class Assembler, int dim>
    void
    initialize(const Assembler<dim>                        &assembler,
               const internal::NotDeduced<CellMatrix<dim>> &boundary_terms,
               const AdditionalData &data = AdditionalData())
    {
      const internal::CellOperator<dim> form = assembler.cell_operator();
      const auto integrate = [&](const auto &cells, double *packed) {
        form.integrate(cells, packed);
        const unsigned int n = form.dof_handler.get_fe().n_dofs_per_cell();
        FullMatrix<double> matrix(n);
        for (std::size_t c = 0; c < cells.size(); ++c)
          if (cells[c]->at_boundary())
            {
              matrix = 0;
              boundary_terms(cells[c], matrix);
              double *entry = packed + c * n * (n + 1) / 2;
              for (unsigned int i = 0; i < n; ++i)
                for (unsigned int j = 0; j <= i; ++j)
                  *entry++ += matrix(i, j);
            }
      };
      build(internal::CellOperator<dim>{form.dof_handler,
                                        form.constraints,
                                        integrate},
            data);
    }

    /**
     * For a form of your own. It should hold its boundary terms too.
     */
    template <int dim>
    void
    initialize(const DoFHandler<dim>                       &dof_handler,
               const AffineConstraints<double>             &constraints,
               const internal::NotDeduced<CellMatrix<dim>> &cell_matrix,
               const AdditionalData &data = AdditionalData())
    {
      const auto integrate = [&](const auto &cells, double *packed) {
        FullMatrix<double> matrix(dof_handler.get_fe().n_dofs_per_cell());
        for (const auto &cell : cells)
          {
            matrix = 0;
            cell_matrix(cell, matrix);
            packed = internal::pack_lower_triangle(matrix, packed);
          }
      };
      build(internal::CellOperator<dim>{dof_handler, constraints, integrate},
            data);
    }

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      apply(internal::owned_entries(result), internal::owned_entries(source));
    }

    /**
     * The finest level's matrix, which spares a sparsity pattern and its
     * assembly.
     */
    MatrixFreeOperator
    system_matrix() const;

    /**
     * The number of unknowns on each level, from the coarsest on.
     */
    std::vector<types::global_dof_index>
    level_sizes() const;

  private:
    template <int dim>
    void
    build(const internal::CellOperator<dim> &form, const AdditionalData &data);

    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif

#endif
