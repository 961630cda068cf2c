#ifndef ncfe_assembly_assembler_h
#define ncfe_assembly_assembler_h

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/assembly/assembly_target.h>
#include <ncfe/assembly/cell_operator.h>
#include <ncfe/fe/cell_quadrature.h>
#include <ncfe/forms/weak_form.h>
#include <ncfe/kernels/instruction_set.h>

namespace ncfe
{
  /**
   * Integrates a WeakForm into a matrix and a vector, with the result of a loop
   * over FEValues and AffineConstraints::distribute_local_to_global().
   * @code
   * ncfe::Assembler<dim> assembler(form, dof_handler, constraints);
   * assembler.make_sparsity_pattern(pattern);
   * ...
   * assembler.assemble(matrix, rhs);
   * @endcode
   *
   * Cells and faces go through SIMD lanes, with the widest instruction set that
   * the CPU has, on the threads of MultithreadInfo. The library's elements
   * compute their shape functions there too; all others get them from FEValues.
   *
   * Any matrix and vector of deal.II or of its wrappers will do. For
   * SparseMatrix<double> and TrilinosWrappers::SparseMatrix the first assembly
   * notes where the entries are, unless that takes over 256 MB for an element
   * of more than 64 DoFs. So keep the object to assemble again. It
   * stores no integrals, and notices a new term, mesh, element, numbering,
   * constraint or sparsity pattern.
   *
   * The form, the DoFHandler, the constraints and a mapping must outlive this
   * object. All ranks must make each call. If one meets a bad cell or
   * coefficient, all throw, and matrix and vector hold partial sums.
   */
  template <int dim>
  class Assembler
  {
  public:
    Assembler(const WeakForm<dim>             &form,
              const DoFHandler<dim>           &dof_handler,
              const AffineConstraints<double> &constraints);

    Assembler(const WeakForm<dim> &&,
              const DoFHandler<dim> &,
              const AffineConstraints<double> &) = delete;

    Assembler(const WeakForm<dim> &,
              const DoFHandler<dim> &,
              const AffineConstraints<double> &&) = delete;

    Assembler(Assembler &&) noexcept;

    ~Assembler();

    /**
     * The default is default_mapping() of the element at each assembly. The
     * shapes of cells that a MappingQ curves are kept until the vertices, the
     * manifold ids or the manifolds change, or until reinit(). On those cells,
     * default_quadrature() replaces a rule that depends on the cell.
     */
    void
    set_mapping(const Mapping<dim> &mapping);

    /**
     * The default is default_quadrature().
     */
    void
    set_quadrature(const Quadrature<dim> &quadrature);

    /**
     * A rule that depends on the cell, such as QChoSheen. The few cells on
     * which it falls back leave the SIMD lanes.
     */
    void
    set_quadrature(const CellQuadrature &quadrature);

    /**
     * The default is default_face_quadrature().
     */
    void
    set_face_quadrature(const Quadrature<dim - 1> &quadrature);

    /**
     * Chooses one of available_instruction_sets().
     */
    void
    set_instruction_set(const InstructionSet instruction_set);

    /**
     * The instruction set in use, or nothing if all shape functions come from
     * FEValues.
     */
    std::optional<InstructionSet>
    get_instruction_set() const;

    /**
     * Where the shape functions of the last assembly came from, for a log:
     * "SIMD (avx2)", "FEValues", or "SIMD (avx2) and FEValues".
     */
    std::string
    get_path() const;

    /**
     * Adds the entries that the terms couple, through the constraints, and the
     * diagonal. A distributed pattern needs the locally relevant rows.
     */
    template <typename PatternType>
    void
    make_sparsity_pattern(PatternType &pattern) const
    {
      add_couplings({pattern.n_rows(), pattern.n_cols()},
                    [&](const auto row, const auto *columns, const auto n) {
                      pattern.add_entries(row, columns, columns + n, true);
                    });
    }

#ifdef DEAL_II_WITH_TRILINOS
    /**
     * Gives @p matrix that pattern, and the locally owned rows.
     */
    void
    reinit_matrix(TrilinosWrappers::SparseMatrix &matrix) const;
#endif

    /**
     * Takes a copy of the function $w$ at which nonlinear terms and the
     * residual are evaluated. It needs no ghost entries.
     *
     * assemble() then gives the system whose solution is the next iterate of
     * Newton's method, and not its update: the matrix of $a + n'(w)$, and the
     * vector of $l - n(w) + n'(w)\,w$. So each step has the same constraints.
     */
    template <typename VectorType>
    void
    linearize_at(const VectorType &iterate)
    {
      store_iterate(internal::FieldData<dim>::of(get_dof_handler(), iterate));
    }

    /**
     * Adds to @p matrix and @p rhs, and compresses both.
     */
    template <typename MatrixType, typename VectorType>
    void
    assemble(MatrixType &matrix, VectorType &rhs) const
    {
      run(internal::AssemblyTarget().with_matrix(matrix).with_vector(rhs));
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
    }

    /**
     * Adds to @p matrix alone.
     */
    template <typename MatrixType>
    void
    assemble_matrix(MatrixType &matrix) const
    {
      run(internal::AssemblyTarget().with_matrix(matrix));
      matrix.compress(VectorOperation::add);
    }

    /**
     * Adds to @p rhs alone, the share of inhomogeneous constraints included.
     */
    template <typename VectorType>
    void
    assemble_rhs(VectorType &rhs) const
    {
      run(internal::AssemblyTarget().with_vector(rhs));
      rhs.compress(VectorOperation::add);
    }

    /**
     * Adds $a(w,v) + n(w;v) - l(v)$ for the $w$ of linearize_at(), without a
     * matrix. The matrix is its derivative. Constrained entries get nothing, so
     * for the forces on a boundary, use assemble_reactions().
     */
    template <typename VectorType>
    void
    assemble_residual(VectorType &residual) const
    {
      run(internal::AssemblyTarget().with_vector(
        residual, internal::AssemblyTarget::Vector::residual));
      residual.compress(VectorOperation::add);
    }

    /**
     * Adds $l(v)$ for every shape function, as if there were no constraints.
     */
    template <typename VectorType>
    void
    assemble_loads(VectorType &loads) const
    {
      run(internal::AssemblyTarget().with_vector(
        loads, internal::AssemblyTarget::Vector::loads));
      loads.compress(VectorOperation::add);
    }

    /**
     * The same for $a(w,v) + n(w;v)$, with the $w$ of linearize_at(). It goes
     * through the derivatives of $w$, so its rounding errors are forces that
     * balance on each cell. Those of a product with the matrix do not.
     */
    template <typename VectorType>
    void
    assemble_product(VectorType &product) const
    {
      run(internal::AssemblyTarget().with_vector(
        product, internal::AssemblyTarget::Vector::product));
      product.compress(VectorOperation::add);
    }

    /**
     * Adds the product minus the loads, but only of the cells and faces that
     * have a constrained DoF. If $w$ is the solution, those entries are then
     * the forces that the constraints exert.
     */
    template <typename VectorType>
    void
    assemble_reactions(VectorType &reactions) const
    {
      run(internal::AssemblyTarget().with_vector(
        reactions, internal::AssemblyTarget::Vector::reactions));
      reactions.compress(VectorOperation::add);
    }

    /**
     * Adds the diagonal that the matrix would have without constraints.
     */
    template <typename VectorType>
    void
    assemble_diagonal(VectorType &diagonal) const
    {
      run(internal::AssemblyTarget().with_vector(
        diagonal, internal::AssemblyTarget::Vector::diagonal));
      diagonal.compress(VectorOperation::add);
    }

    /**
     * Frees what was noted about cells, DoFs and matrix entries.
     */
    void
    reinit();

    const DoFHandler<dim> &
    get_dof_handler() const;

    /**
     * Whether the form has no term from WeakForm::Region::add_nonlinear().
     */
    bool
    is_linear() const;

    /**
     * The present form, for preconditioners and MatrixFreeOperator. It refers
     * to this object.
     */
    internal::CellOperator<dim>
    cell_operator() const;

  private:
    using AddEntries = std::function<void(types::global_dof_index,
                                          const types::global_dof_index *,
                                          std::size_t)>;

    void
    add_couplings(const std::vector<types::global_dof_index> &sizes,
                  const AddEntries                           &add) const;

    void
    store_iterate(const internal::FieldData<dim> &iterate);

    void
    run(const internal::AssemblyTarget &target) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif
