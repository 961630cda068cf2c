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

  /**
   * Adds the symmetric part of @p matrix to a lower triangle. Returns whether
   * that is all of it.
   */
  inline bool
  add_symmetric_part(const FullMatrix<double> &matrix, double *packed)
  {
    double size = 0, skew = 0;
    for (unsigned int i = 0; i < matrix.m(); ++i)
      for (unsigned int j = 0; j <= i; ++j)
        {
          *packed++ += (matrix(i, j) + matrix(j, i)) / 2;
          size = std::max(size, std::abs(matrix(i, j)));
          skew = std::max(skew, std::abs(matrix(i, j) - matrix(j, i)));
        }
    return skew <= 1e-12 * size;
  }
} // namespace ncfe::internal

#endif
