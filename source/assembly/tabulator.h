#ifndef ncfe_source_assembly_tabulator_h
#define ncfe_source_assembly_tabulator_h

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/cell_values.h>

#include <bitset>

#include "../kernels/stages.h"
#include "cell_bends.h"
#include "face_values.h"
#include "reconstructor.h"

namespace ncfe::internal
{
  template <int dim>
  bool
  is_one_on_each_cell(const FiniteElement<dim> &fe)
  {
    return fe.degree == 0 && (dynamic_cast<const FE_DGQ<dim> *>(&fe) ||
                              dynamic_cast<const FE_DGP<dim> *>(&fe));
  }



  /**
   * How a chunk is tabulated.
   */
  struct Path
  {
    /// Without them it is slow, but serves every item.
    bool uses_kernels;

    /// Whether each item has a curved cell.
    bool is_curved;
  };



  /**
   * All that determines the integrals of a form on given items.
   */
  template <int dim>
  struct Integration
  {
    /**
     * Null if an element that is no FESystem must go through FEValues.
     */
    const ElementKernel *
    kernel_for(const FiniteElement<dim> &element,
               const bool                is_curved = false) const;

    /**
     * Whether some part of #fe has a kernel.
     */
    bool
    has_kernels() const;

    bool
    has_curved_cells() const
    {
      return bends && bends->has_curved_cells();
    }

    /**
     * One that is right for the straight cells, and perhaps faster.
     */
    const Mapping<dim> &
    straight_mapping() const;

    const Mapping<dim>       &mapping;
    const FiniteElement<dim> &fe;
    Quadrature<dim>           cell_rule;

    /// If set, it replaces #cell_rule on straight cells.
    std::optional<CellQuadrature> placed_rule;

    Quadrature<dim - 1> face_rule;
    const Stages       &stages;

    /// Null if the mapping is linear, or no element needs to know.
    const CellBends<dim> *bends = nullptr;
  };



  /**
   * What a form reads of a chunk.
   */
  template <int dim>
  struct TableRequest
  {
    struct Table : LoweredForm<dim>::Table
    {
      std::bitset<derivatives::count> derivatives;

      /// Whether it may hold the span of a Hu-Zhang element, not its basis.
      bool allows_span = false;
    };

    std::vector<Table> tables;
    bool needs_weights = false, needs_points = false, needs_measures = false;

    /// Whether all integrands are quadratic in 2D, or so between the diagonals.
    bool is_quadratic = false;
  };



  /**
   * Fills the tables, points and weights of one chunk after the other. Elements
   * and forms meet only there.
   */
  template <int dim>
  class Tabulator
  {
  public:
    Tabulator(const Integration<dim>  &integration,
              const Items<dim>        &items,
              const TableRequest<dim> &request,
              const Path               path);

    /**
     * Returns the lanes whose results are void.
     */
    LaneMask
    tabulate(const Chunk &chunk);

    /**
     * The lanes on which the last local solve failed.
     */
    LaneMask
    ill_conditioned_lanes();

    struct Table
    {
      std::array<std::vector<ChunkRow>, derivatives::count> rows;
      unsigned int                                          n_functions = 0;

      /// Null unless it is filled in SIMD lanes.
      const ElementKernel *kernel = nullptr;

      /// See ShapeJob.
      std::vector<ChunkRow> basis_in_span;

      std::unique_ptr<Reconstructor<dim>> reconstructor;
    };

    /**
     * As the kernels take them.
     */
    ChunkCells
    cells_on(const unsigned int side);

    /**
     * Whether a table goes through FEValues.
     */
    bool
    uses_fe_values() const
    {
      return !readers.empty();
    }

    unsigned int          n_points = 0;
    std::vector<Table>    tables;
    std::vector<ChunkRow> weights, points, normals;

    /// Of the cells on each side.
    std::array<ChunkRow, 2> measures{};

    /// Kernels write to it only if they solve.
    ChunkRow condition{};

  private:
    /**
     * One of the three evaluates an element on one side, for some tables.
     */
    struct Reader
    {
      const FiniteElement<dim> *element;
      unsigned int              side;
      std::vector<unsigned int> tables = {};
      UpdateFlags               flags  = update_default;

      std::unique_ptr<FEValues<dim>>   in_cell       = {};
      std::unique_ptr<FaceValues<dim>> on_face       = {};
      std::unique_ptr<CellValues<2>>   at_own_points = {};
    };

    void
    choose_points();

    void
    allocate(const unsigned int table);

    void
    assign_reader(const unsigned int table);

    void
    start(Reader &reader) const;

    void
    gather_vertices(const Chunk &chunk, const unsigned int side);

    /**
     * Returns the lanes that are too bent for the kernels.
     */
    LaneMask
    gather_bends(const Chunk &chunk, const unsigned int side);

    LaneMask
    run_geometry_kernels(const Chunk &chunk);

    LaneMask
    run_shape_kernel(const unsigned int table);

    void
    read(Reader &reader, const unsigned int item, const unsigned int lane);

    template <typename Values>
    void
    copy_tables(const Reader      &reader,
                const Values      &values,
                const unsigned int lane);

    void
    add_warp_corrections(const unsigned int table);

    void
    fit_gradients(const LaneMask lanes);

    const Integration<dim> &integration;
    const Items<dim>        items;
    const TableRequest<dim> request;
    const bool          uses_kernels, is_curved, has_placed_rule, has_triangles;
    const Mapping<dim> &mapping;
    const ElementKernel *const placing_kernel;

    std::optional<GeometryReader<dim>> geometry;
    std::vector<Reader>                readers;
    std::vector<bool>                  has_directed_edges;

    /// For each group and side.
    std::vector<std::array<std::vector<QuadraturePoint>, 2>> rules;
    unsigned int                                             group = 0;

    std::array<std::array<ChunkRow, (dim << dim)>, 2> vertices{};
    std::array<ChunkRow, 2 * CellRule::max_points>    placed_points{};
    std::array<std::vector<ChunkRow>, 2>              bends;
    double safe_bend = safe_bend_size(1);
  };
} // namespace ncfe::internal

#endif
