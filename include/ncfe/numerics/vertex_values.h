#ifndef ncfe_numerics_vertex_values_h
#define ncfe_numerics_vertex_values_h

#include <deal.II/base/table.h>

#include <ncfe/grid/cell_geometry.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    Table<2, double>
    average_at_vertices(const Mapping<dim>    &mapping,
                        const DoFHandler<dim> &dof_handler,
                        const VectorReader    &solution);
  }

  /**
   * The values of a function at the vertices, each averaged over the cells that
   * have the vertex:
   * @code
   * const auto u = ncfe::vertex_values(mapping, dof_handler, solution);
   * const double value = u(cell->vertex_index(v), component);
   * @endcode
   * This replaces `solution(cell->vertex_dof_index(v, component))`. That reads
   * out of bounds if the element has no DoFs on vertices, and for a frame gives
   * a coefficient that is no value.
   *
   * On a distributed mesh, @p solution needs ghost entries, and vertices of
   * artificial cells get NaN. A cell with FE_Nothing does not count. All ranks
   * must call it.
   */
  template <int dim, typename VectorType>
  Table<2, double>
  vertex_values(const Mapping<dim>    &mapping,
                const DoFHandler<dim> &dof_handler,
                const VectorType      &solution)
  {
    return internal::average_at_vertices(
      mapping, dof_handler, internal::make_reader(dof_handler, solution));
  }

  /**
   * The same for the default linear mapping.
   */
  template <int dim, typename VectorType>
  Table<2, double>
  vertex_values(const DoFHandler<dim> &dof_handler, const VectorType &solution)
  {
    return ncfe::vertex_values(internal::linear_mapping<dim>(),
                               dof_handler,
                               solution);
  }
} // namespace ncfe

#endif
