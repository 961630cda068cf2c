#ifndef ncfe_solvers_galerkin_product_h
#define ncfe_solvers_galerkin_product_h

#include <ncfe/base/config.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace ncfe::internal
{
  /**
   * $P^TAP$, with all of its diagonal in the pattern. It goes row by row, since
   * EpetraExt would store $AP$, which takes nearly as much memory as $A$.
   */
  std::unique_ptr<Epetra_CrsMatrix>
  galerkin_product(const Epetra_CrsMatrix &A, const Epetra_CrsMatrix &P);
} // namespace ncfe::internal

#endif
