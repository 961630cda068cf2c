#ifndef ncfe_kernels_elliptic_chunk_h
#define ncfe_kernels_elliptic_chunk_h

#include <ncfe/kernels/cell_rules.h>
#include <ncfe/kernels/closed_form.h>
#include <ncfe/kernels/dense_solve.h>
#include <ncfe/kernels/instruction_set.h>

namespace ncfe::internal
{
  /**
   * A chunk is the group of cells that one call of a kernel integrates. It is
   * a multiple of every SIMD width, and its data fit the first-level cache.
   */
  constexpr unsigned int chunk_size = 32;

  /**
   * One number for each cell of a chunk.
   */
  struct alignas(64) ChunkRow
  {
    double cell[chunk_size];
  };

  /**
   * Component k of a coefficient at quadrature point q is in
   * `rows[q * stride + k]`. A constant has stride zero, and an absent
   * coefficient has no rows.
   */
  struct ChunkCoefficient
  {
    const ChunkRow *rows         = nullptr;
    unsigned int    stride       = 0;
    unsigned int    n_components = 1;
  };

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
   * A CellRule on each cell of a chunk.
   */
  struct ChunkRule
  {
    ChunkRow midline_points[CellRule::max_points][2];
    ChunkRow real_points[CellRule::max_points][2];
    ChunkRow weight, fault;
  };

  /**
   * Input and output of the kernel for $(\kappa\nabla u,\nabla v) + (\alpha u,
   * v)$ and $(f,v)$. It holds plain pointers, so that the kernels share no
   * inline function with code that was compiled for another instruction set.
   */
  struct EllipticChunk
  {
    const QuadraturePoint *quadrature;
    unsigned int           n_q_points;

    /// Coordinate i of vertex v is in row dim v + i.
    const ChunkRow *vertices;

    /// One component, or those of a SymmetricTensor.
    ChunkCoefficient diffusion;
    ChunkCoefficient reaction;
    ChunkCoefficient load;

    /// A plate form has these in place of the diffusion.
    ChunkCoefficient rigidity;
    double           poisson_ratio;

    /// Entry (i,j), j <= i, goes to row packed_index(i,j).
    ChunkRow *matrix;
    ChunkRow *vector;

    /// Receives MultilinearCell::regularity().
    ChunkRow *regularity;
    /// Receives the condition number, if the basis needs a local solve.
    ChunkRow *condition;

    /// If set, these points and weights replace #quadrature.
    ChunkRule *placed_rule;

    /// If set, the kernel only fills #placed_rule, so that the coefficients can
    /// be evaluated.
    const CellRule *rule_to_place;
  };

  using EllipticKernel = void(const ClosedForm &, const EllipticChunk &);

  /**
   * Each specialization lives in an object file of its own.
   */
  template <InstructionSet instruction_set>
  void
  integrate_elliptic_chunk(const ClosedForm &form, const EllipticChunk &chunk);

  /**
   * The kernel for an instruction set, or null if this CPU lacks it.
   */
  EllipticKernel *
  elliptic_kernel(const InstructionSet instruction_set);
} // namespace ncfe::internal

#endif
