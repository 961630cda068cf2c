#ifndef ncfe_common_eigensolver_h
#define ncfe_common_eigensolver_h

#include <deal.II/lac/affine_constraints.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  struct Eigenpair
  {
    double value;

    /// With unit norm in the mass matrix, and zero in constrained entries.
    GlobalVector vector;
  };

  /**
   * The @p count lowest eigenpairs of a symmetric positive definite matrix,
   * given by its
   * @p inverse, against a mass matrix. Constrained DoFs take no part. Multiple
   * eigenvalues are all found.
   */
  std::vector<Eigenpair>
  lowest_eigenpairs(const LinearSolver::Inverse     &inverse,
                    const Matrix                    &mass,
                    const AffineConstraints<double> &constraints,
                    const unsigned int               count);
} // namespace ncfe::apps

#endif
