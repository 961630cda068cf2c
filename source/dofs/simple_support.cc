#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/grid/inner_faces.h>

namespace ncfe
{
  void
  interpolate_simple_support(const Mapping<2>           &mapping,
                             const DoFHandler<2>        &dof_handler,
                             const BoundaryFunctions<2> &functions,
                             AffineConstraints<double>  &constraints)
  {
    internal::require_morley(dof_handler, "interpolate_simple_support()");

    std::map<types::global_dof_index, double> values;
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      for (const auto &[id, function] : functions)
        internal::require_components(*function, 1);

      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int f : cell->face_indices())
            if (const auto entry =
                  functions.find(boundary_id_of(cell->face(f)));
                entry != functions.end())
              for (const unsigned int end : {0, 1})
                {
                  const auto v = GeometryInfo<2>::face_to_cell_vertices(f, end);
                  values[cell->vertex_dof_index(v, 0)] =
                    entry->second->value(mapping.get_vertices(cell)[v]);
                }
    });
    constrain_free_dofs(values, constraints);
  }



  void
  interpolate_simple_support(const DoFHandler<2>       &dof_handler,
                             const types::boundary_id   id,
                             const Function<2>         &function,
                             AffineConstraints<double> &constraints)
  {
    interpolate_simple_support(internal::linear_mapping<2>(),
                               dof_handler,
                               {{id, &function}},
                               constraints);
  }
} // namespace ncfe
