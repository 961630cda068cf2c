#ifndef ncfe_assembly_cell_operator_h
#define ncfe_assembly_cell_operator_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>
#include <memory>

namespace ncfe::internal
{
  template <int dim>
  class CellLayout;
  class CellDoFs;
  template <typename Number>
  class PackedMatrices;

  /**
   * Consecutive components of an element.
   */
  struct ComponentRange
  {
    unsigned int first, count;
  };

  inline constexpr char unsymmetric_cells[] =
    "The cell matrices are not symmetric";

  /**
   * A bilinear form as a sum of cell matrices.
   */
  template <int dim>
  struct CellOperator
  {
    const DoFHandler<dim>           &dof_handler;
    const AffineConstraints<double> &constraints;

    /// The active cells.
    std::shared_ptr<const CellLayout<dim>> cells;
    std::shared_ptr<const CellDoFs>        dofs;

    /**
     * Adds each cell's symmetric part of the block of some components. Returns
     * why that is not all of the block, if it is not. All ranks must call it.
     */
    std::function<std::string(const CellLayout<dim> &,
                              ComponentRange,
                              PackedMatrices<double> &)>
      integrate;

    /// Whether #integrate takes other cells than #cells.
    bool serves_any_level = false;

    /**
     * For each of some components, the first one with the same block. It is
     * empty if the form couples them.
     */
    std::function<std::vector<unsigned int>(ComponentRange)> twins = {};

    /// Whether the mapping may curve cells.
    bool may_curve = false;

    /**
     * Passes active cells and their full matrices, row by row, to a callable.
     * A cell may come several times. Terms between cells are left out.
     */
    using Visit = std::function<void(std::size_t, const double *)>;
    std::function<void(const Visit &)> visit_matrices = {};
  };
} // namespace ncfe::internal

#endif
