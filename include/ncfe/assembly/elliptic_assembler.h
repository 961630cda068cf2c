#ifndef ncfe_assembly_elliptic_assembler_h
#define ncfe_assembly_elliptic_assembler_h

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <ncfe/assembly/assembler.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/fe/integration.h>

#include <memory>

namespace ncfe
{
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
   * It is an Assembler with this one WeakForm, for scalar elements. What is
   * said there of speed, threads, ranks and lifetimes holds here too.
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
      current().assemble(matrix, rhs);
    }

    /**
     * Adds to @p matrix alone.
     */
    template <typename MatrixType>
    void
    assemble_matrix(MatrixType &matrix)
    {
      current().assemble_matrix(matrix);
    }

    /**
     * Adds to @p rhs alone, the share of inhomogeneous constraints included.
     */
    template <typename VectorType>
    void
    assemble_rhs(VectorType &rhs)
    {
      current().assemble_rhs(rhs);
    }

    /**
     * The present form, for PreconditionMultigrid and MatrixFreeOperator. It
     * refers to this object.
     */
    internal::CellOperator<dim>
    cell_operator() const;

  protected:
    /**
     * The terms of PlateAssembler.
     */
    struct Bending
    {
      Coefficient<dim> rigidity      = 0.;
      double           poisson_ratio = 0;
    };

    Bending &
    get_bending();

  private:
    /**
     * The assembler, with the present coefficients and element.
     */
    const Assembler<dim> &
    current() const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif
