#ifndef ncfe_source_kernels_stages_h
#define ncfe_source_kernels_stages_h

#include <ncfe/kernels/cell_rules.h>
#include <ncfe/kernels/chunk.h>
#include <ncfe/kernels/instruction_set.h>
#include <ncfe/kernels/linear_gradients.h>

#include "cell_products.h"

// The stages of an assembly that run in SIMD lanes. Their arguments hold plain
// pointers, so that they share no inline function with code that was compiled
// for another instruction set. What is null is not wanted.
//
// A *series* has one row per point, and the entries of a vector or tensor are
// consecutive series. A *table* has the row n q + i for function i at point q.

namespace ncfe::internal
{
  /**
   * On $[-1,1]^d$.
   */
  struct QuadraturePoint
  {
    template <int dim>
    std::array<double, dim>
    reference_point() const
    {
      std::array<double, dim> xi{};
      for (int d = 0; d < dim; ++d)
        xi[d] = coordinates[d];
      return xi;
    }

    std::array<double, 3> coordinates;
    double                reference_weight;

    /// For a point on a diagonal of a piecewise element.
    bool counts_on_both_sides = false;
  };

  /**
   * The cells of a chunk, and the points on them.
   */
  struct ChunkCells
  {
    /// Coordinate i of vertex v is in row dim v + i.
    const ChunkRow *vertices;

    const QuadraturePoint *points;
    unsigned int           n_points;

    /// If set, these midline coordinates replace #points.
    ChunkRow *placed_points;

    /// For curved quadrilaterals: the coefficients of the Bend, as #vertices.
    const ChunkRow *bend        = nullptr;
    unsigned int    bend_degree = 0;
  };

  struct GeometryJob
  {
    unsigned int dim;
    bool         is_criss_cross;

    /// The face on which the points lie, or -1.
    int face_no;

    /// Receives MultilinearCell::regularity(), or for curved cells a number
    /// that is positive if the Jacobian is at all points.
    ChunkRow *regularity;
    ChunkRow *measure;
    ChunkRow *real_points, *weights, *normals;
  };

  struct PlacementJob
  {
    const ElementKernel *element;
    const CellRule      *rule;
    ChunkRow            *real_points, *weights, *fault;
  };

  struct ShapeJob
  {
    const ElementKernel *element;

    /// The tables of the values, the gradients, and for plates the Hessians by
    /// packed_index().
    ChunkRow *values, *gradients[3], *hessians[3];

    /// Receives the condition number, if the basis needs a local solve.
    ChunkRow *condition;

    /// For HuZhangKernel: the tables get the span, and this one the share of
    /// each of its functions, as a point, in each shape function.
    ChunkRow *basis_in_span;
  };

  /**
   * compute_warp_corrections(), added to the tables of gradients.
   */
  struct WarpJob
  {
    unsigned int dim;

    /// For each function, the face whose mean it has, or -1.
    const int      *faces;
    unsigned int    n_functions;
    const ChunkRow *weights, *gradients[3];
    ChunkRow       *corrected[3];
  };

  /**
   * The tables of Operators::reconstruction() in cells.
   */
  struct ReconstructionJob
  {
    /// The means on the faces follow the functions of the vertices.
    unsigned int    dim, n_functions, first_mean;
    const ChunkRow *weights, *points;

    /// For an element with a linear pressure: the tables that sum to the
    /// divergence.
    const ChunkRow *gradients[3] = {};

    /// At order one on curved cells: the series of the Jacobian, row by row.
    const ChunkRow *jacobians = nullptr;

    /// For FE_PiecewiseP2, by edge: the way from the chord's midpoint to the
    /// curve's, and the reference coordinate of a hanging vertex or zero.
    const ChunkRow *edge_offsets = nullptr, *hanging_ends = nullptr;

    /// Component k for a function in the component c is at dim c + k.
    ChunkRow *tables[9] = {};
  };

  /**
   * A series, or with the stride zero a single row.
   */
  struct Series
  {
    const ChunkRow *rows;
    unsigned int    stride;
  };

  template <typename Kernel>
  inline constexpr bool has_laplacian_by_moments =
    has_linear_gradients<Kernel> || std::is_same_v<Kernel, BrickKernel>;

  /**
   * The degree of an element that StraightHuZhangBasis serves, or zero.
   */
  [[gnu::always_inline]] inline unsigned int
  fixed_degree_of(const HuZhangKernel &kernel)
  {
    const unsigned int m = kernel.space.degree;
    return !kernel.space.is_mapped && (m == 2 || m == 3) ? m : 0;
  }

  /**
   * The Laplacian of such elements, or of a piecewise one on curved cells,
   * without a table.
   */
  struct MomentsJob
  {
    const ElementKernel *element;
    Series               diffusion;

    /// Receives the lower triangle of a square block.
    ChunkRow *block;
    ChunkRow *condition;
  };

  struct Monomial
  {
    double factor;
    Series first, second;
  };

  struct TableProduct
  {
    const ChunkRow *test, *trial;
    Series          weight;

    /// How many of the next products have the same test table.
    unsigned int n_followers = 0;
  };

  /**
   * The sum of some products over all points.
   */
  struct ContractionJob
  {
    const TableProduct *products;
    unsigned int        n_products, n_points, n_rows, n_columns;

    /// Then only the lower triangle is certain to be written.
    bool is_symmetric;

    /// What the sums start from. It may be the block itself.
    const ChunkRow *start;
    ChunkRow       *block;
  };

  struct Stages
  {
    void (*geometry)(const ChunkCells &, const GeometryJob &);
    void (*place_points)(const ChunkCells &, const PlacementJob &);
    void (*tabulate)(const ChunkCells &, const ShapeJob &);
    void (*correct_warp)(const ChunkCells &, const WarpJob &);
    void (*reconstruct)(const ChunkCells &, const ReconstructionJob &);
    void (*integrate_by_moments)(const ChunkCells &, const MomentsJob &);

    /// Writes a sum of monomials, times the weights if there are any.
    void (*combine)(const Monomial *,
                    unsigned int    n_monomials,
                    const ChunkRow *weights,
                    unsigned int    n_points,
                    ChunkRow       *series);

    /// Writes the series of a function with these DoFs.
    void (*evaluate)(const ChunkRow *table,
                     const ChunkRow *dofs,
                     unsigned int    n_dofs,
                     unsigned int    n_points,
                     ChunkRow       *series);

    void (*contract)(const ContractionJob &);

    bool (*are_finite)(const ChunkRow *rows, unsigned int n_rows);

    /// Those of the same instruction set.
    const CellProducts &(*products)();
  };

  /**
   * Each specialization lives in an object file of its own.
   */
  template <InstructionSet instruction_set>
  const Stages &
  compiled_stages();

  /**
   * Null if this CPU or this build lacks the instruction set.
   */
  const Stages *
  stages_for(const InstructionSet instruction_set);
} // namespace ncfe::internal

#endif
