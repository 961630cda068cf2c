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
    template <unsigned int fixed_size, int dim>
    void
    assemble_chunks(const EllipticForm<dim> &form,
                    const ClosedForm        &basis,
                    EllipticKernel          &kernel,
                    CellTable<dim>          &cells,
                    const AssemblyTarget    &target)
    {
      const FiniteElement<dim> &fe = form.dof_handler->get_fe();
      const unsigned int n = fixed_size > 0 ? fixed_size : fe.n_dofs_per_cell();
      const bool         may_fall_back = fixed_size == 0 || dim == 3 ||
                                 form.cell_quadrature ||
                                 cells.directions_matter();
      const bool has_load = target.add_to_vector && !form.load.is_zero();
      const bool allows_direct_cells = !target.matrix || target.matrix->values;
      double *const global_matrix =
        target.matrix ? target.matrix->values : nullptr;
      if (global_matrix)
        cells.locate_entries(*target.matrix);

      const Coefficient<dim> no_load;
      Chunk<dim>             chunk(form, has_load ? form.load : no_load);

      std::vector<double>  owned_load(has_load ? cells.owned_dofs().size() : 0);
      FullMatrix<double>   cell_matrix(n, n);
      Vector<double>       cell_vector(n);
      AssemblyTarget::DoFs dofs(n);
      CellByCell<dim>      fallback(form, has_load);

      const Point<dim> *const mesh_vertices =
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
    Chunk<dim>             chunk(form, no_load);
    CellByCell<dim>        fallback(form, false);
    for (std::size_t first = 0; first < cells.size(); first += chunk_size)
      {
        const unsigned int n_cells =
          std::min<std::size_t>(chunk_size, cells.size() - first);
        chunk.integrate(basis, kernel, CellList<dim>{cells}, first, n_cells);
        for (unsigned int c = 0; c < n_cells; ++c)
          if (chunk.needs_fallback(c) ||
              reversal.mask_of(cells[first + c]) != 0)
            packed = fallback.pack_matrix(cells[first + c], packed);
          else
            for (unsigned int k = 0; k < n_entries; ++k)
              *packed++ = chunk.matrix_rows()[k].cell[c];
      }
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
