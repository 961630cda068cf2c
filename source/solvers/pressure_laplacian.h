#ifndef ncfe_source_solvers_pressure_laplacian_h
#define ncfe_source_solvers_pressure_laplacian_h

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include "subspace_correction.h"

namespace ncfe::internal
{
  /**
   * An owned pressure DoF, and its value in the constant one.
   */
  struct PressureEntry
  {
    unsigned int row;
    double       constant;

    /// Of a discontinuous pressure, a cell's DoFs follow each other.
    bool begins_group;
  };

  /**
   * Multigrid for $C + BD^{-1}B^T$, where $B$ and the diagonal of $C$ are from
   * the @p matrix, and $D$ has the velocity's @p masses. Its second level has
   * one constant per group. All ranks must call this.
   */
  SubspaceCorrection
  invert_pressure_laplacian(const TrilinosWrappers::SparseMatrix &matrix,
                            const ArrayView<const double>        &masses,
                            const std::vector<PressureEntry>     &pressures);
} // namespace ncfe::internal

#endif
