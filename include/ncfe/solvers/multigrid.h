#ifndef ncfe_solvers_multigrid_h
#define ncfe_solvers_multigrid_h

#include <ncfe/base/compatibility.h>

#ifdef NCFE_WITH_EPETRA

#  include <ncfe/assembly/assembler.h>
#  include <ncfe/assembly/matrix_free_operator.h>
#  include <ncfe/grid/inner_faces.h>

#  include <memory>

namespace ncfe
{
  /**
   * A V-cycle of multigrid, for symmetric positive definite problems of second
   * or fourth order.
   * @code
   * ncfe::PreconditionMultigrid multigrid;
   * multigrid.initialize(assembler);
   * SolverCG<VectorType>(control).solve(multigrid.system_matrix(), solution,
   * rhs, multigrid);
   * @endcode
   * It serves all of the library's elements for such problems, and FE_Q, alone
   * or in an FESystem. The mesh may be distributed, adaptive or not refined at
   * all, and needs no flags and no level DoFs.
   *
   * With one DoF per face, each coarser level replaces the families of cells
   * that one rank holds by their parents. A parent's DoFs are the vertex values
   * and face means of its children, so each level inherits the boundary values,
   * hanging nodes and periodicity from the constraints. The spaces are not
   * nested: prolongation applies the children's functionals to the parent's
   * function, and averages where cells disagree. Plates need that on the real
   * cells. For problems of second order the reference cell does as well.
   *
   * The other elements go to the multilinear functions on the same cells, and
   * then to those on coarser ones. A frame has a second such sequence, for the
   * products with its null vector.
   *
   * Below a large coarse mesh, and in place of the mesh's levels where the
   * coefficient has large jumps, the levels are algebraic (Ruge and Stueben,
   * 1987). Plates are solved directly on the coarse mesh. Stretched cells raise
   * the smoother's degree or are solved directly, whichever should cost less.
   *
   * The DoFs inside cells are condensed first. Where the problem allows it, the
   * levels keep their cell matrices in single precision. They compute in
   * double, so vmult() is linear and symmetric to that precision.
   *
   * Once the mesh, the DoFs or the constraints have changed, it throws until it
   * is initialized again.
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
       * Zero chooses it by the element and by how stretched the cells are.
       */
      unsigned int smoothing_degree;

      /**
       * The mesh's levels end at this many unknowns, and a system that has no
       * more is solved directly.
       */
      unsigned int coarse_size;

      explicit AdditionalData(const unsigned int smoothing_degree = 0,
                              const unsigned int coarse_size      = 500)
        : smoothing_degree(smoothing_degree)
        , coarse_size(coarse_size)
      {}
    };

    /**
     * Writes the matrix of a cell. For plates it need not be active.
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
     * For the form of an assembler, which is not needed afterwards.
     *
     * A PlateAssembler integrates on each level. Otherwise the coarse cells get
     * the energy of their functions on their children, so that its coefficients
     * and fields are read on active cells only. Terms on interior faces are
     * left out, and so is the part of the others that is not symmetric.
     */
    template <typename AnyAssembler>
    void
    initialize(const AnyAssembler   &assembler,
               const AdditionalData &data = AdditionalData())
    {
      build(assembler.cell_operator(), {}, data);
    }

    /**
     * The same for the diagonal block of one @p field of a system, which is a
     * scalar or vector extractor. vmult() takes vectors of the whole system,
     * and sets the other fields to zero. Components that nothing couples are
     * treated one by one, and equal ones share their levels.
     */
    template <int dim>
    void
    initialize(const Assembler<dim>  &assembler,
               const internal::Field &field,
               const AdditionalData  &data = AdditionalData())
    {
      build(assembler.cell_operator(), field, data);
    }

    /**
     * An assembler's form with Robin terms, for instance. @p boundary_terms is
     * called for the cells that have a face with a boundary id.
     */
    template <template <int> class AnyAssembler, int dim>
    void
    initialize(const AnyAssembler<dim>                     &assembler,
               const internal::NotDeduced<CellMatrix<dim>> &boundary_terms,
               const AdditionalData &data = AdditionalData())
    {
      const internal::CellOperator<dim> form = assembler.cell_operator();
      build_with<dim>(form, boundary_terms, data, [](const auto &cell) {
        for (const auto &face : cell->face_iterators())
          if (has_boundary_id(face))
            return true;
        return false;
      });
    }

    /**
     * For a form of your own. It should hold its boundary terms too. Of cell
     * matrices that are not symmetric, the levels keep the symmetric part.
     */
    template <int dim>
    void
    initialize(const DoFHandler<dim>                       &dof_handler,
               const AffineConstraints<double>             &constraints,
               const internal::NotDeduced<CellMatrix<dim>> &cell_matrix,
               const AdditionalData &data = AdditionalData())
    {
      build_with<dim>({dof_handler, constraints, {}, {}, {}},
                      cell_matrix,
                      data,
                      [](const auto &) { return true; });
    }

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      apply(internal::owned_entries(result), internal::owned_entries(source));
    }

    /**
     * The finest level's matrix, which spares a sparsity pattern and its
     * assembly. Throws unless the levels hold all of the form.
     */
    MatrixFreeOperator
    system_matrix() const;

    /**
     * The number of unknowns on each level, from the coarsest on.
     */
    std::vector<types::global_dof_index>
    level_sizes() const;

  private:
    /**
     * Adds @p terms to @p form, which may be empty, on the cells that @p
     * applies to.
     */
    template <int dim>
    void
    build_with(
      internal::CellOperator<dim> form,
      const CellMatrix<dim>      &terms,
      const AdditionalData       &data,
      bool (*applies)(const typename Triangulation<dim>::cell_iterator &));

    template <int dim>
    void
    build(const internal::CellOperator<dim>    &form,
          const std::optional<internal::Field> &field,
          const AdditionalData                 &data);

    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif

#endif
