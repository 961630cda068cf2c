#ifndef ncfe_assembly_elliptic_assembler_h
#define ncfe_assembly_elliptic_assembler_h

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/base/coefficient.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/fe/integration.h>
#include <ncfe/kernels/instruction_set.h>

#include <memory>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    struct EllipticForm;


    /**
     * A global matrix and vector of any type; either may be absent.
     */
    struct AssemblyTarget
    {
      using DoFs = std::vector<types::global_dof_index>;

      /// The numbers of rows and columns that must equal that of the DoFs.
      std::vector<types::global_dof_index> sizes;

      std::optional<MatrixStorage> matrix;

      /// Adds one cell through the constraints.
      std::function<
        void(const FullMatrix<double> &, const Vector<double> &, const DoFs &)>
        distribute;

      /// Adds to entries of the vector that this rank owns.
      std::function<void(const DoFs &, const std::vector<double> &)>
        add_to_vector;

      template <typename MatrixType>
      void
      attach_matrix(MatrixType &global_matrix)
      {
        sizes.push_back(global_matrix.m());
        sizes.push_back(global_matrix.n());
        matrix = storage_of(global_matrix);
      }

      template <typename VectorType>
      void
      attach_vector(VectorType &vector)
      {
        sizes.push_back(vector.size());
        add_to_vector = [&vector](const DoFs &dofs, const auto &values) {
          vector.add(dofs, values);
        };
      }
    };
  } // namespace internal



  /**
   * Assembles the matrix and right-hand side of
   * @f[
   *   \sum_K (\kappa\nabla u,\nabla v)_K + (\alpha u, v) = (f, v),
   * @f]
   * with the result of a loop over FEValues and
   * AffineConstraints::distribute_local_to_global().
   * @code
   * ncfe::EllipticAssembler<2> assembler(dof_handler, constraints);
   * assembler.set_diffusion([](const Point<2> &p) { return 1 + p[0] * p[1]; });
   * assembler.set_load(right_hand_side);
   * assembler.assemble(matrix, rhs);
   * @endcode
   *
   * For the library's elements, batches of cells go through SIMD lanes, with
   * the widest instruction set that the CPU has. Other scalar elements go
   * through FEValues. The batches use the threads of MultithreadInfo, so
   * coefficients must allow calls from several threads.
   *
   * Any matrix and vector type that AffineConstraints accepts will do. For
   * SparseMatrix<double> and TrilinosWrappers::SparseMatrix the first assembly
   * notes where each cell's entries are, so keep the object to assemble again.
   * Nothing else is stored: vertices and coefficients are read each time.
   *
   * The mapping, the DoFHandler and the constraints must outlive this object.
   * All ranks must call the functions that assemble. If one meets a bad cell or
   * coefficient, all throw, and matrix and vector hold a partial sum.
   */
  template <int dim>
  class EllipticAssembler
  {
  public:
    EllipticAssembler(const Mapping<dim>              &mapping,
                      const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const Quadrature<dim>           &quadrature);

    /**
     * Uses default_mapping().
     */
    EllipticAssembler(const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const Quadrature<dim>           &quadrature);

    /**
     * With a rule that depends on the cell, such as QChoSheen. The few cells on
     * which it falls back leave the SIMD lanes.
     */
    EllipticAssembler(const Mapping<dim>              &mapping,
                      const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const CellQuadrature            &quadrature);

    EllipticAssembler(const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const CellQuadrature            &quadrature);

    /**
     * Uses default_mapping(), and default_cell_quadrature() or else
     * default_quadrature(), of the element that the DoFHandler has at each
     * assembly.
     */
    EllipticAssembler(const DoFHandler<dim>           &dof_handler,
                      const AffineConstraints<double> &constraints);

    ~EllipticAssembler();

    /**
     * Sets $\kappa$, a scalar or a symmetric tensor. The default is one.
     */
    void
    set_diffusion(const Coefficient<dim> &diffusion);

    /**
     * Sets the scalar $\alpha$. The default is zero.
     */
    void
    set_reaction(const Coefficient<dim> &reaction);

    /**
     * Sets the scalar $f$. The default is zero.
     */
    void
    set_load(const Coefficient<dim> &load);

    /**
     * Chooses one of available_instruction_sets().
     */
    void
    set_instruction_set(const InstructionSet instruction_set);

    /**
     * The instruction set in use, or nothing if the element goes through
     * FEValues.
     */
    std::optional<InstructionSet>
    get_instruction_set() const;

    /**
     * Frees what was noted about cells, DoFs and matrix entries. Changes of the
     * mesh, the element, the numbering, the constraints and the sparsity
     * pattern are noticed without it.
     */
    void
    reinit();

    /**
     * Adds to @p matrix and @p rhs, and compresses both.
     */
    template <typename MatrixType, typename VectorType>
    void
    assemble(MatrixType &matrix, VectorType &rhs)
    {
      internal::AssemblyTarget target;
      target.attach_matrix(matrix);
      target.attach_vector(rhs);
      target.distribute = [&](const auto &A, const auto &b, const auto &dofs) {
        constraints->distribute_local_to_global(A, b, dofs, matrix, rhs);
      };
      run(target);
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
    }

    /**
     * Adds to @p matrix alone.
     */
    template <typename MatrixType>
    void
    assemble_matrix(MatrixType &matrix)
    {
      internal::AssemblyTarget target;
      target.attach_matrix(matrix);
      target.distribute = [&](const auto &A, const auto &, const auto &dofs) {
        constraints->distribute_local_to_global(A, dofs, matrix);
      };
      run(target);
      matrix.compress(VectorOperation::add);
    }

    /**
     * Adds to @p rhs alone, the share of inhomogeneous constraints included.
     */
    template <typename VectorType>
    void
    assemble_rhs(VectorType &rhs)
    {
      internal::AssemblyTarget target;
      target.attach_vector(rhs);
      target.distribute = [&](const auto &A, const auto &b, const auto &dofs) {
        constraints->distribute_local_to_global(b, dofs, rhs, A);
      };
      run(target);
      rhs.compress(VectorOperation::add);
    }

    /**
     * The present form, for PreconditionMultigrid and MatrixFreeOperator. It
     * refers to this object.
     */
    internal::CellOperator<dim>
    cell_operator() const;

  protected:
    internal::EllipticForm<dim> &
    get_form();

  private:
    void
    run(const internal::AssemblyTarget &target);

    struct Implementation;

    internal::Observer<const AffineConstraints<double>> constraints;
    std::unique_ptr<Implementation>                     implementation;
  };



} // namespace ncfe

#endif
