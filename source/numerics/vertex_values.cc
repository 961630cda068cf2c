#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/fe_values.h>

#include <ncfe/fe/components.h>
#include <ncfe/numerics/vertex_values.h>

namespace ncfe::internal
{
  template <int dim>
  Table<2, double>
  average_at_vertices(const Mapping<dim>    &mapping,
                      const DoFHandler<dim> &dof_handler,
                      const VectorReader    &solution)
  {
    require_dofs(dof_handler);
    const auto &collection = dof_handler.get_fe_collection();
    const hp::MappingCollection<dim> mappings(mapping);
    const hp::QCollection<dim>       vertices{QTrapezoid<dim>()};
    hp::FEValues<dim> in_cell(mappings, collection, vertices, update_values);

    Table<2, double> sums(dof_handler.get_triangulation().n_vertices(),
                          collection.n_components()),
      counts = sums;
    std::vector<types::global_dof_index> dofs;
    std::vector<double>                  coefficients;

    const auto add_cell = [&](const auto &cell) {
      in_cell.reinit(cell);
      const FEValues<dim> &values = in_cell.get_present_fe_values();
      dofs.resize(values.dofs_per_cell);
      coefficients.resize(dofs.size());
      cell->get_dof_indices(dofs);
      solution(dofs, coefficients.data());

      for (unsigned int c = 0; c < sums.n_cols(); ++c)
        for (const unsigned int v : cell->vertex_indices())
          {
            bool has_component = false;
            for (const unsigned int i : values.dof_indices())
              if (values.get_fe().get_nonzero_components(i)[c])
                {
                  sums(cell->vertex_index(v), c) +=
                    coefficients[i] * values.shape_value_component(i, v, c);
                  has_component = true;
                }
            counts(cell->vertex_index(v), c) += has_component;
          }
    };

    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          add_cell(cell);
        else
          for (const unsigned int v : cell->vertex_indices())
            for (double &sum : sums[cell->vertex_index(v)])
              sum = std::numeric_limits<double>::quiet_NaN();
    });

    for (std::size_t v = 0; v < sums.n_rows(); ++v)
      for (unsigned int c = 0; c < sums.n_cols(); ++c)
        sums(v, c) /= std::max(1., counts(v, c));
    return sums;
  }

  template Table<2, double>
  average_at_vertices(const Mapping<2> &,
                      const DoFHandler<2> &,
                      const VectorReader &);
  template Table<2, double>
  average_at_vertices(const Mapping<3> &,
                      const DoFHandler<3> &,
                      const VectorReader &);
} // namespace ncfe::internal
