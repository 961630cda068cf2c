#ifndef ncfe_assembly_cell_operator_h
#define ncfe_assembly_cell_operator_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>

#include <functional>

namespace ncfe::internal
{
  /**
   * A symmetric bilinear form that can be integrated on cells of any level.
   */
  template <int dim>
  struct CellOperator
  {
    using Cells = std::vector<typename Triangulation<dim>::cell_iterator>;

    const DoFHandler<dim>           &dof_handler;
    const AffineConstraints<double> &constraints;

    /// Writes one lower triangle after the other, each row by row.
    std::function<void(const Cells &, double *)> integrate;
  };

  /**
   * Returns the end of what it wrote.
   */
  inline double *
  pack_lower_triangle(const FullMatrix<double> &matrix, double *packed)
  {
    for (unsigned int i = 0; i < matrix.m(); ++i)
      packed = std::copy_n(&matrix(i, 0), i + 1, packed);
    return packed;
  }
} // namespace ncfe::internal

#endif
