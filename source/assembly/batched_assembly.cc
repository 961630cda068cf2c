#include "batched_assembly.h"
#include "chunk.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Adds one cell of a chunk. With a fixed size this is straight-line code.
     */
    [[gnu::always_inline]] inline void
    add_cell_matrix(const unsigned int    n,
                    const ChunkRow *const rows,
                    const unsigned int    cell,
                    const std::uint32_t  *positions,
                    double *const         global_matrix)
    {
#pragma GCC unroll 16
      for (unsigned int i = 0; i < n; ++i)
#pragma GCC unroll 16
        for (unsigned int j = 0; j < n; ++j)
          global_matrix[*positions++] += rows[packed_index(i, j)].cell[cell];
    }



    /**
     * Gives some cells of a table the interface of one.
     */
    template <int dim>
    struct CellSelection
    {
      auto
      iterator(const std::size_t c) const
      {
        return table.iterator(selected[c]);
      }

      const auto &
      vertex_indices(const std::size_t c) const
      {
        return table.vertex_indices(selected[c]);
      }

      const CellTable<dim>           &table;
      const std::vector<std::size_t> &selected;
    };



    /**
     * One thread's share of an assembly. A @p fixed_size of zero means that it
     * is known at run time only.
     */
    template <unsigned int fixed_size, int dim>
    class ChunkLoop
    {
    public:
      /**
       * @p owned_load is null unless there is a load to assemble.
       */
      ChunkLoop(const EllipticForm<dim> &form,
                const ClosedForm        &basis,
                EllipticKernel          &kernel,
                const CellTable<dim>    &cells,
                const AssemblyTarget    &target,
                double *const            owned_load)
        : basis(basis)
        , kernel(kernel)
        , cells(cells)
        , target(target)
        , size(form.dof_handler->get_fe().n_dofs_per_cell())
        , may_fall_back(fixed_size == 0 || dim == 3 || form.cell_quadrature ||
                        cells.directions_matter())
        , allows_direct_cells(!target.matrix || target.matrix->values)
        , allows_fixed_dofs(!target.add_to_vector ||
                            !cells.has_inhomogeneities())
        , global_matrix(target.matrix ? target.matrix->values : nullptr)
        , owned_load(owned_load)
        , mesh_vertices(
            form.dof_handler->get_triangulation().get_vertices().data())
        , chunk(form, owned_load ? form.load : no_load)
        , fallback(form, owned_load)
        , cell_matrix(size, size)
        , cell_vector(size)
        , dofs(size)
      {}

      /**
       * Next to other threads, it adds direct cells only, and returns the rest.
       */
      std::vector<std::size_t>
      run(const ThreadPlan &threads,
          const std::size_t begin,
          const std::size_t end)
      {
        std::vector<std::size_t> rest;
        for (std::size_t first = begin; first < end; first += chunk_size)
          {
            const unsigned int n_cells =
              std::min<std::size_t>(chunk_size, end - first);
            chunk.integrate(basis, kernel, cells, first, n_cells);
            for (unsigned int c = 0; c < n_cells; ++c)
              {
                cells.prefetch(n_dofs(),
                               first + c + chunk_size,
                               mesh_vertices,
                               global_matrix);
                const std::uint32_t fixed = cells.fixed_dofs(first + c);
                if (is_direct(c, first + c) &&
                    !threads.is_deferred(first + c) &&
                    (fixed == 0 ||
                     (allows_fixed_dofs && chunk.eliminate(c, fixed))))
                  add_directly(c, first + c);
                else if (threads.n_parts() == 1)
                  add_through_constraints(c, first + c);
                else
                  rest.push_back(first + c);
              }
          }
        return rest;
      }

      void
      run(const std::vector<std::size_t> &selected)
      {
        for (std::size_t first = 0; first < selected.size();
             first += chunk_size)
          {
            const unsigned int n_cells =
              std::min<std::size_t>(chunk_size, selected.size() - first);
            chunk.integrate(basis,
                            kernel,
                            CellSelection<dim>{cells, selected},
                            first,
                            n_cells);
            for (unsigned int c = 0; c < n_cells; ++c)
              add_through_constraints(c, selected[first + c]);
          }
      }

    private:
      unsigned int
      n_dofs() const
      {
        return fixed_size > 0 ? fixed_size : size;
      }

      // These take a cell's number in the chunk, and in the table.

      bool
      falls_back(const unsigned int c, const std::size_t cell) const
      {
        return may_fall_back &&
               (chunk.needs_fallback(c) || cells.has_reversed_edges(cell));
      }

      bool
      is_direct(const unsigned int c, const std::size_t cell) const
      {
        return allows_direct_cells && cells.is_direct(cell) &&
               !falls_back(c, cell);
      }

      [[gnu::always_inline]] void
      add_directly(const unsigned int c, const std::size_t cell) const
      {
        if (global_matrix)
          add_cell_matrix(n_dofs(),
                          chunk.matrix_rows(),
                          c,
                          cells.entries(cell),
                          global_matrix);
        if (owned_load)
          for (unsigned int i = 0; i < n_dofs(); ++i)
            owned_load[cells.local_dofs(cell)[i]] += chunk.vector_entries(i)[c];
      }

      [[gnu::noinline]] void
      add_through_constraints(const unsigned int c, const std::size_t cell)
      {
        if (falls_back(c, cell))
          return fallback.assemble(cells.iterator(cell), target);
        for (unsigned int i = 0; i < size; ++i)
          {
            for (unsigned int j = 0; j < size; ++j)
              cell_matrix(i, j) =
                chunk.matrix_rows()[packed_index(i, j)].cell[c];
            cell_vector(i) = chunk.vector_entries(i)[c];
          }
        cells.iterator(cell)->get_dof_indices(dofs);
        target.distribute(cell_matrix, cell_vector, dofs);
      }

      const ClosedForm     &basis;
      EllipticKernel       &kernel;
      const CellTable<dim> &cells;
      const AssemblyTarget &target;

      const unsigned int size;
      const bool         may_fall_back, allows_direct_cells, allows_fixed_dofs;
      double *const global_matrix, *const owned_load;
      const Point<dim> *const mesh_vertices;

      const Coefficient<dim> no_load;
      Chunk<dim>             chunk;
      CellByCell<dim>        fallback;
      FullMatrix<double>     cell_matrix;
      Vector<double>         cell_vector;
      AssemblyTarget::DoFs   dofs;
    };



    template <unsigned int fixed_size, int dim>
    void
    assemble_chunks(const EllipticForm<dim> &form,
                    const ClosedForm        &basis,
                    EllipticKernel          &kernel,
                    CellTable<dim>          &cells,
                    const AssemblyTarget    &target)
    {
      const bool has_storage = target.matrix && target.matrix->values;
      if (has_storage)
        cells.locate_entries(*target.matrix);

      // Some ranks may own no DoF, and still have a load to add.
      const bool has_load = target.add_to_vector && !form.load.is_zero();
      std::vector<double> owned_load(has_load ? cells.owned_dofs().size() + 1 :
                                                0);
      const auto          loop = [&]() {
        return ChunkLoop<fixed_size, dim>(form,
                                          basis,
                                          kernel,
                                          cells,
                                          target,
                                          has_load ? owned_load.data() :
                                                              nullptr);
      };

      if (const ThreadPlan whole(0); target.matrix && !has_storage)
        loop().run(whole, 0, cells.size());
      else
        {
          const ThreadPlan                     &threads = cells.thread_plan();
          std::vector<std::vector<std::size_t>> rest(threads.n_parts());
          threads.run([&](const unsigned int part,
                          const std::size_t  begin,
                          const std::size_t  end) {
            rest[part] = loop().run(threads, begin, end);
          });
          for (const auto &selected : rest)
            if (!selected.empty())
              loop().run(selected);
        }

      if (owned_load.size() > 1)
        {
          owned_load.pop_back();
          target.add_to_vector(cells.owned_dofs(), owned_load);
        }
    }



    /**
     * Gives cells of any level the interface of a CellTable.
     */
    template <int dim>
    struct CellList
    {
      const typename Triangulation<dim>::cell_iterator &
      iterator(const std::size_t c) const
      {
        return cells[c];
      }

      std::array<unsigned int, 1 << dim>
      vertex_indices(const std::size_t c) const
      {
        std::array<unsigned int, 1 << dim> indices{};
        for (unsigned int v = 0; v < indices.size(); ++v)
          indices[v] = cells[c]->vertex_index(v);
        return indices;
      }

      const typename CellOperator<dim>::Cells &cells;
    };
  } // namespace



  template <int dim>
  void
  pack_in_batches(const EllipticForm<dim>                 &form,
                  const ClosedForm                        &basis,
                  EllipticKernel                          &kernel,
                  const typename CellOperator<dim>::Cells &cells,
                  double                                  *packed)
  {
    const FiniteElement<dim> &fe        = form.dof_handler->get_fe();
    const unsigned int        n_entries = packed_index(fe.n_dofs_per_cell(), 0);
    const EdgeReversal        reversal(*functionals_of(fe));

    const Coefficient<dim> no_load;
    ThreadPlan(cells.size())
      .run([&](unsigned int, const std::size_t begin, const std::size_t end) {
        Chunk<dim>      chunk(form, no_load);
        CellByCell<dim> fallback(form, false);
        double         *next = packed + begin * n_entries;
        for (std::size_t first = begin; first < end; first += chunk_size)
          {
            const unsigned int n_cells =
              std::min<std::size_t>(chunk_size, end - first);
            chunk.integrate(
              basis, kernel, CellList<dim>{cells}, first, n_cells);
            for (unsigned int c = 0; c < n_cells; ++c)
              if (chunk.needs_fallback(c) ||
                  reversal.mask_of(cells[first + c]) != 0)
                next = fallback.pack_matrix(cells[first + c], next);
              else
                for (unsigned int k = 0; k < n_entries; ++k)
                  *next++ = chunk.matrix_rows()[k].cell[c];
          }
      });
  }



  template <int dim>
  void
  assemble_in_batches(const EllipticForm<dim> &form,
                      const ClosedForm        &basis,
                      EllipticKernel          &kernel,
                      CellTable<dim>          &cells,
                      const AssemblyTarget    &target)
  {
    std::visit(
      [&](const auto &chosen) {
        using Form = std::decay_t<decltype(chosen)>;
        if constexpr (dimension_of<Form> == dim)
          assemble_chunks<Form::n_dofs>(form, basis, kernel, cells, target);
      },
      basis);
  }



#define NCFE_INSTANTIATE(dim)                                     \
  template void pack_in_batches(const EllipticForm<dim> &,        \
                                const ClosedForm &,               \
                                EllipticKernel &,                 \
                                const CellOperator<dim>::Cells &, \
                                double *);                        \
  template void assemble_in_batches(const EllipticForm<dim> &,    \
                                    const ClosedForm &,           \
                                    EllipticKernel &,             \
                                    CellTable<dim> &,             \
                                    const AssemblyTarget &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);

#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
