#ifndef ncfe_dofs_reduced_morley_h
#define ncfe_dofs_reduced_morley_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

/**
 * @file
 * The *reduced Morley space* consists of the functions of FE_QuadMorley that
 * are quadratic on every cell. It has about one dimension per cell, a third of
 * Morley's, and no local basis on general meshes. So its functions are vectors
 * of FE_QuadMorley that satisfy two constraints per cell. SolverReducedMorley
 * solves in it.
 *
 * It is proven to converge on meshes from refine_through_diagonals(), and does
 * on most others. It can lock on a mesh whose distortion alternates from cell
 * to cell, such as MeshFamily::checker.
 *
 * S. Zhang: Minimal consistent finite element space for the biharmonic equation
 * on quadrilateral grids. IMA J. Numer. Anal. 40 (2020).
 */

namespace ncfe
{
  /**
   * The $2\times8$ matrix that takes the DoFs of FE_QuadMorley on a cell to the
   * coefficients of $x^3$ and $y^3$. Each is scaled so that its square is close
   * to that term's bending energy.
   */
  FullMatrix<double>
  cubic_coefficients(const Triangulation<2>::cell_iterator &cell);

#ifdef NCFE_WITH_EPETRA
  /**
   * The constraints $Bu=g$ of the reduced space: cubic_coefficients() of each
   * cell, with the DoFs in @p constraints eliminated. Their inhomogeneities
   * give $g$.
   *
   * On a clamped plate, three rows are redundant if the cells are rectangles,
   * and otherwise two. Nonzero clamped data then violate them slightly.
   *
   * All ranks must call it.
   */
  void
  make_reduced_morley_constraints(const DoFHandler<2>             &dof_handler,
                                  const AffineConstraints<double> &constraints,
                                  TrilinosWrappers::SparseMatrix  &B,
                                  TrilinosWrappers::MPI::Vector   &g);
#endif

  /**
   * Zhang's basis of the clamped reduced space on a grid of rectangles, as the
   * columns of @p basis. There is one function for each cell without a boundary
   * vertex, and it lives on the $3\times3$ cells around that one. With the
   * plate matrix $A$, solve $Z^TAZ\,c=Z^Tb$ and set $u=Zc$.
   *
   * Throws for other cells, hanging nodes, periodic faces, several ranks, and
   * domains with a hole, where these functions are too few.
   */
  void
  make_reduced_morley_basis(const DoFHandler<2>  &dof_handler,
                            SparsityPattern      &pattern,
                            SparseMatrix<double> &basis);
} // namespace ncfe

#endif
