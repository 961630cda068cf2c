#include <deal.II/fe/fe_q.h>

#include <numeric>

#include "cell_embedding.h"
#include "vertex_subspaces.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The local number of each vertex of each cell.
     */
    template <int dim>
    Unknowns
    number_vertices(const CellLayout<dim>    &cells,
                    const MPI_Comm           &communicator,
                    LargeArray<unsigned int> &numbers)
    {
      numbers.reserve(cells.size() << dim);
      if (Utilities::MPI::n_mpi_processes(communicator) == 1)
        {
          LargeArray<unsigned int> names(cells.tria->n_vertices());
          unsigned int             count = 0;
          for (std::size_t cell = 0; cell < cells.size(); ++cell)
            for (const unsigned int vertex : cells.vertex_indices(cell))
              numbers.push_back(
                (names[vertex] > 0 ? names[vertex] : names[vertex] = ++count) -
                1);
          return {count, communicator};
        }

      DoFHandler<dim> vertices(*cells.tria);
      vertices.distribute_dofs(FE_Q<dim>(1));
      const auto dofs = cells.dofs_of(vertices, AffineConstraints<double>());
      Unknowns   unknowns(dofs->numbering.n_owned(), communicator);
      std::for_each_n(dofs->slots_of(0),
                      cells.size() << dim,
                      [&](const unsigned int entry) {
                        numbers.push_back(
                          unknowns.local(dofs->numbering.vector_index(entry)));
                      });
      return unknowns;
    }



    /**
     * Field 0 has the multilinear functions, and field 1 their products with
     * the null vector.
     */
    template <int dim>
    SparseRows
    embed_field(const Level<dim>               &level,
                const Leaf<dim>                &leaf,
                const LargeArray<unsigned int> &vertices,
                const unsigned int              field)
    {
      const CellDoFs    &dofs    = *level.dofs;
      const unsigned int n       = std::min<unsigned int>(leaf.cell_dofs.size(),
                                                    dofs.dofs_per_cell),
                         n_owned = dofs.numbering.n_owned();
      CellEmbedding<dim> local(leaf);
      const auto        &columns = local.get_columns();

      // The DoFs inside the cells may be condensed.
      const unsigned int first_inner =
        leaf.cell_dofs.size() - leaf.element->template n_dofs_per_object<dim>();
      const bool needs_geometry =
        field == 0 && local.depends_on_cell && n > first_inner;

      // Without DoFs beside the vertices, the signs alone make the difference.
      const unsigned int stride = local.n_fields, offset = field % stride;
      std::optional<AlternatingSigns<dim>> signs;
      if (field == 1 && local.null_vector[0] * local.null_vector[1] < 0)
        signs.emplace(*level.cells->tria);

      // The vertices that reach each DoF.
      std::vector<std::vector<unsigned int>> reach(n);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int v = 0; v < 1 << dim; ++v)
          if (std::abs(columns[stride * v + offset][i]) > 1e-12 ||
              (needs_geometry && i >= first_inner))
            reach[i].push_back(v);

      SparseRows rows;
      rows.starts.resize(n_owned + 1);
      for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
        for (unsigned int i = 0; i < n; ++i)
          if (const auto slot = dofs.slots_of(cell)[leaf.cell_dofs[i]];
              slot < n_owned)
            rows.starts[slot + 1] = reach[i].size();
      std::partial_sum(rows.starts.begin(),
                       rows.starts.end(),
                       rows.starts.begin());
      rows.columns.resize(rows.starts.back());
      rows.values.resize(rows.starts.back());

      // All cells that see a DoF agree on its row.
      std::array<double, 1 << dim> factors;
      factors.fill(1);
      bool was_reversed = false;
      for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
        {
          const auto iterator = (*level.cells)[cell];
          if (needs_geometry ||
              std::exchange(was_reversed,
                            level.cells->has_reversed_edge(cell)) ||
              was_reversed)
            local.on(iterator, needs_geometry);
          if (signs)
            factors = signs->on(iterator);
          for (unsigned int i = 0; i < n; ++i)
            if (const auto slot = dofs.slots_of(cell)[leaf.cell_dofs[i]];
                slot < n_owned)
              {
                unsigned int k = rows.starts[slot];
#pragma GCC unroll 1
                for (const unsigned int v : reach[i])
                  {
                    rows.columns[k] = vertices[(cell << dim) + v];
                    rows.values[k++] =
                      factors[v] * columns[stride * v + offset][i];
                  }
              }
        }
      return rows;
    }



    template <int dim>
    using CellSet = std::set<typename CellLayout<dim>::Iterator>;

    /**
     * The parents of the cells with a single fixed DoF, such as the pin of a
     * null vector. Smooth functions need fine cells to get around it.
     */
    template <int dim>
    CellSet<dim>
    find_pinned_families(const Level<dim> &level)
    {
      const CellDoFs &dofs = *level.dofs;
      CellSet<dim>    parents;
      for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
        if (std::count_if(dofs.slots_of(cell),
                          dofs.slots_of(cell + 1),
                          [&](const unsigned int slot) {
                            return dofs.n_terms(slot) == 0;
                          }) == 1 &&
            (*level.cells)[cell]->level() > 0)
          parents.insert((*level.cells)[cell]->parent());
      return parents;
    }



    /**
     * Replaces each family that a rank holds by its parent, unless it is @p
     * pinned. A vertex stays if some cell still has it, and else takes the mean
     * of its parent's nearest.
     * @p cells and @p numbers become those of the result.
     */
    template <int dim>
    SubspaceBasis
    coarsen_vertices(const Unknowns                         &unknowns,
                     const CellSet<dim>                     &pinned,
                     std::shared_ptr<const CellLayout<dim>> &cells,
                     LargeArray<unsigned int>               &numbers)
    {
      constexpr unsigned int n = 1 << dim;

      // The vertices of a coarse cell that differ from one in these directions.
      struct Origin
      {
        unsigned int cell;
        std::uint8_t corner, directions;
      };
      LargeArray<Origin> origins(unknowns.n_owned);

      const auto parents =
        std::make_shared<CellLayout<dim>>(*cells->tria,
                                          CellLayout<dim>::Content::nothing);
      const auto               layout = unknowns.make_layout();
      LevelVector              marks(layout);
      LargeArray<unsigned int> corners;
      for (std::size_t first = 0; first < cells->size();)
        {
          const bool is_family =
            cells->starts_family(first) &&
            (pinned.empty() || !pinned.count((*cells)[first]->parent()));
          for (unsigned int c = 0; c < n; ++c)
            {
              const unsigned int *const own =
                &numbers[(first + is_family * c) * n];
              corners.push_back(unknowns.entry_in(*layout, own[c]));
              marks.local_element(corners.back()) = 1;
              for (unsigned int v = c + 1; is_family && v < n; ++v)
                if (own[v] < origins.size())
                  origins[own[v]] = {unsigned(parents->size()),
                                     std::uint8_t(c),
                                     std::uint8_t(c ^ v)};
            }
          parents->push_back(is_family ? (*cells)[first]->parent() :
                                         (*cells)[first]);
          first += is_family ? n : 1;
        }
      marks.compress(VectorOperation::add);
      for (unsigned int k = 0; k < origins.size(); ++k)
        marks.local_element(k) += origins[k].directions == 0;

      CoarseUnknowns coarse(marks);
      SparseRows    &rows = coarse.basis.rows;
      for (unsigned int &corner : corners)
        corner = coarse.column_of(corner);
      for (unsigned int k = 0; k < origins.size(); ++k)
        {
          const auto [cell, corner, directions] = origins[k];
          if (coarse.contain(k))
            rows.add(coarse.column_of(k), 1);
          else
            for (unsigned int v = 0; v < n; ++v)
              if ((v | directions) == (corner | directions))
                rows.add(corners[std::size_t(cell) * n + v],
                         1. / (1 << std::bitset<dim>(directions).count()));
          rows.end_row();
        }
      cells   = parents;
      numbers = std::move(corners);
      return std::move(coarse.basis);
    }
  } // namespace



  template <int dim>
  VertexMesh<dim>::VertexMesh(const Level<dim> &level)
    : level(level)
    , unknowns(number_vertices(
        *level.cells,
        level.dofs->numbering.get_partitioner().get_mpi_communicator(),
        numbers))
  {}



  template <int dim>
  std::vector<SubspaceBasis>
  VertexMesh<dim>::subspaces(const FiniteElement<dim> &fe) const
  {
    std::vector<SubspaceBasis> bases;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      for (unsigned int field = 0;
           field < (CellEmbedding<dim>(leaf).null_vector.empty() ? 1u : 2u);
           ++field)
        bases.push_back(
          {unknowns, embed_field(level, leaf, numbers, field), true});
    return bases;
  }



  template <int dim>
  std::vector<SubspaceBasis>
  VertexMesh<dim>::null_fields(const FiniteElement<dim> &fe) const
  {
    std::vector<SubspaceBasis> bases;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (is_frame(*leaf.element) &&
          !CellEmbedding<dim>(leaf).null_vector.empty())
        bases.push_back({unknowns, embed_field(level, leaf, numbers, 1), true});
    return bases;
  }



  template <int dim>
  std::vector<SubspaceBasis>
  VertexMesh<dim>::coarser_levels() const
  {
    std::vector<SubspaceBasis> bases;
    auto                       cells   = level.cells;
    auto                       corners = numbers;
    const CellSet<dim>         pinned  = find_pinned_families(level);
    while (true)
      {
        const Unknowns &fine = bases.empty() ? unknowns : bases.back().unknowns;
        SubspaceBasis   coarse =
          coarsen_vertices<dim>(fine, pinned, cells, corners);
        if (coarse.unknowns.n_global() > 0.7 * fine.n_global())
          return bases;
        bases.push_back(std::move(coarse));
      }
  }



  template class VertexMesh<2>;
  template class VertexMesh<3>;
} // namespace ncfe::internal
