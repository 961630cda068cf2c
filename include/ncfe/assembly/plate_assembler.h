#ifndef ncfe_assembly_plate_assembler_h
#define ncfe_assembly_plate_assembler_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature_lib.h>

#include <ncfe/assembly/elliptic_assembler.h>

namespace ncfe
{
  /**
   * Assembles the matrix and right-hand side of a Kirchhoff plate,
   * @f[
   *   \sum_K \int_K D\,\bigl((1-\nu)\,\nabla^2u:\nabla^2v
   *     + \nu\,\Delta u\,\Delta v\bigr) + (\alpha u, v) = (f, v).
   * @f]
   * The defaults give the biharmonic equation.
   * @code
   * ncfe::PlateAssembler assembler(dof_handler, constraints);
   * assembler.set_rigidity(E * t * t * t / (12 * (1 - nu * nu)));
   * assembler.set_poisson_ratio(nu);
   * assembler.set_load(pressure);
   * assembler.assemble(matrix, rhs);
   * @endcode
   * FE_QuadMorley goes through SIMD lanes, and any other scalar element through
   * FEValues. An element of deal.II then needs face terms of your own. All else
   * is as for EllipticAssembler.
   */
  class PlateAssembler : private EllipticAssembler<2>
  {
  public:
    PlateAssembler(const Mapping<2>                &mapping,
                   const DoFHandler<2>             &dof_handler,
                   const AffineConstraints<double> &constraints,
                   const Quadrature<2>             &quadrature);

    /**
     * Uses the linear mapping and `QGauss(3)`. The mass matrix of FE_QuadMorley
     * is exact from `QGauss(4)` on.
     */
    PlateAssembler(const DoFHandler<2>             &dof_handler,
                   const AffineConstraints<double> &constraints,
                   const Quadrature<2>             &quadrature = QGauss<2>(3));

    /**
     * Sets the scalar $D$. The default is one.
     */
    void
    set_rigidity(const Coefficient<2> &rigidity);

    /**
     * Sets $\nu$, strictly between -1 and 1. The default is zero.
     */
    void
    set_poisson_ratio(const double poisson_ratio);

    using EllipticAssembler<2>::set_reaction;
    using EllipticAssembler<2>::set_load;
    using EllipticAssembler<2>::set_instruction_set;
    using EllipticAssembler<2>::get_instruction_set;
    using EllipticAssembler<2>::reinit;
    using EllipticAssembler<2>::assemble;
    using EllipticAssembler<2>::assemble_matrix;
    using EllipticAssembler<2>::assemble_rhs;
    using EllipticAssembler<2>::cell_operator;
  };

  /**
   * $D\,((1-\nu)\nabla^2u + \nu\,\Delta u\,I)$, which PlateAssembler tests with
   * $\nabla^2v$. The bending moments of engineering have the opposite sign.
   */
  template <int dim>
  Tensor<2, dim>
  plate_stress(const double          rigidity,
               const double          poisson_ratio,
               const Tensor<2, dim> &hessian)
  {
    Tensor<2, dim> stress = rigidity * (1 - poisson_ratio) * hessian;
    for (unsigned int d = 0; d < dim; ++d)
      stress[d][d] += rigidity * poisson_ratio * trace(hessian);
    return stress;
  }
} // namespace ncfe

#endif
