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
     * A @p fixed_size of zero means that it is known at run time only.
     */
    template <unsigned int fixed_size>
    void
    assemble_chunks(const EllipticForm<2> &form,
                    const ClosedForm      &basis,
                    EllipticKernel        &kernel,
                    CellTable<2>          &cells,
                    const AssemblyTarget  &target)
    {
      const FiniteElement<2> &fe = form.dof_handler->get_fe();
      const unsigned int n = fixed_size > 0 ? fixed_size : fe.n_dofs_per_cell();
      const bool         may_fall_back =
        fixed_size == 0 || form.cell_quadrature || cells.directions_matter();
      const bool has_load = target.add_to_vector && !form.load.is_zero();
      const bool allows_direct_cells = !target.matrix || target.matrix->values;
      double *const global_matrix =
        target.matrix ? target.matrix->values : nullptr;
      if (global_matrix)
        cells.locate_entries(*target.matrix);

      const Coefficient<2> no_load;
      Chunk                chunk(form, has_load ? form.load : no_load);

      std::vector<double>  owned_load(has_load ? cells.owned_dofs().size() : 0);
      FullMatrix<double>   cell_matrix(n, n);
      Vector<double>       cell_vector(n);
      AssemblyTarget::DoFs dofs(n);
      CellByCell<2>        fallback(form, has_load);

      const Point<2> *const mesh_vertices =
        form.dof_handler->get_triangulation().get_vertices().data();

      for (std::size_t first = 0; first < cells.size(); first += chunk_size)
        {
          const unsigned int n_cells =
            std::min<std::size_t>(chunk_size, cells.size() - first);
          chunk.integrate(basis, kernel, cells, first, n_cells);

          for (unsigned int c = 0; c < n_cells; ++c)
            {
              cells.prefetch(n,
                             first + c + chunk_size,
                             mesh_vertices,
                             global_matrix);
              if (may_fall_back && (chunk.needs_fallback(c) ||
                                    cells.has_reversed_edges(first + c)))
                fallback.assemble(cells.iterator(first + c), target);
              else if (allows_direct_cells && cells.is_direct(first + c))
                {
                  if (global_matrix)
                    add_cell_matrix(n,
                                    chunk.matrix_rows(),
                                    c,
                                    cells.entries(first + c),
                                    global_matrix);
                  if (has_load)
                    for (unsigned int i = 0; i < n; ++i)
                      owned_load[cells.local_dofs(first + c)[i]] +=
                        chunk.vector_entries(i)[c];
                }
              else
                {
                  for (unsigned int i = 0; i < n; ++i)
                    {
                      for (unsigned int j = 0; j < n; ++j)
                        cell_matrix(i, j) =
                          chunk.matrix_rows()[packed_index(i, j)].cell[c];
                      cell_vector(i) = chunk.vector_entries(i)[c];
                    }
                  cells.iterator(first + c)->get_dof_indices(dofs);
                  target.distribute(cell_matrix, cell_vector, dofs);
                }
            }
        }

      if (!owned_load.empty())
        target.add_to_vector(cells.owned_dofs(), owned_load);
    }

    /**
     * Gives cells of any level the interface of a CellTable.
     */
    struct CellList
    {
      const Triangulation<2>::cell_iterator &
      iterator(const std::size_t c) const
      {
        return cells[c];
      }

      std::array<unsigned int, 4>
      vertex_indices(const std::size_t c) const
      {
        const auto &cell = cells[c];
        return {{cell->vertex_index(0),
                 cell->vertex_index(1),
                 cell->vertex_index(2),
                 cell->vertex_index(3)}};
      }

      const CellOperator<2>::Cells &cells;
    };
  } // namespace



  void
  pack_in_batches(const EllipticForm<2>        &form,
                  const ClosedForm             &basis,
                  EllipticKernel               &kernel,
                  const CellOperator<2>::Cells &cells,
                  double                       *packed)
  {
    const FiniteElement<2> &fe        = form.dof_handler->get_fe();
    const unsigned int      n_entries = packed_index(fe.n_dofs_per_cell(), 0);
    const EdgeReversal      reversal(*functionals_of(fe));

    const Coefficient<2> no_load;
    Chunk                chunk(form, no_load);
    CellByCell<2>        fallback(form, false);
    for (std::size_t first = 0; first < cells.size(); first += chunk_size)
      {
        const unsigned int n_cells =
          std::min<std::size_t>(chunk_size, cells.size() - first);
        chunk.integrate(basis, kernel, CellList{cells}, first, n_cells);
        for (unsigned int c = 0; c < n_cells; ++c)
          if (chunk.needs_fallback(c) ||
              reversal.mask_of(cells[first + c]) != 0)
            packed = fallback.pack_matrix(cells[first + c], packed);
          else
            for (unsigned int k = 0; k < n_entries; ++k)
              *packed++ = chunk.matrix_rows()[k].cell[c];
      }
  }



  void
  assemble_in_batches(const EllipticForm<2> &form,
                      const ClosedForm      &basis,
                      EllipticKernel        &kernel,
                      CellTable<2>          &cells,
                      const AssemblyTarget  &target)
  {
    std::visit(
      [&](const auto &chosen) {
        assemble_chunks<std::decay_t<decltype(chosen)>::n_dofs>(
          form, basis, kernel, cells, target);
      },
      basis);
  }
} // namespace ncfe::internal
