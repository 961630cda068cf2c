#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/grid_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/ghost_constraints.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace ncfe
{
  template <int dim>
  void
  import_ghost_constraints(const DoFHandler<dim>     &dof_handler,
                           AffineConstraints<double> &constraints)
  {
    if (internal::n_ranks(internal::communicator_of(dof_handler)) == 1)
      return;

    using Index = types::global_dof_index;
    using Lines =
      std::map<Index, std::pair<std::vector<std::pair<Index, double>>, double>>;

    const auto lines_of = [&](const auto &cell) {
      std::vector<Index> dofs(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      Lines lines;
      for (const Index dof : dofs)
        if (constraints.is_constrained(dof))
          lines[dof] = {*constraints.get_constraint_entries(dof),
                        constraints.get_inhomogeneity(dof)};
      return lines;
    };

    Lines all;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        all.merge(lines_of(cell));
    GridTools::exchange_cell_data_to_ghosts<Lines, DoFHandler<dim>>(
      dof_handler,
      [&](const auto &cell) {
        const Lines lines = lines_of(cell);
        return lines.empty() ? internal::Optional<Lines>() : lines;
      },
      [&](const auto &, const Lines &lines) {
        all.insert(lines.begin(), lines.end());
      });

    IndexSet rows = constraints.get_local_lines();
    if (rows.size() > 0)
      {
        std::set<Index> masters;
        for (const auto &[dof, line] : all)
          for (const auto &entry : line.first)
            if (!rows.is_element(entry.first))
              masters.insert(entry.first);
        rows.add_indices(masters.begin(), masters.end());
      }

    internal::reinit_constraints(constraints,
                                 dof_handler.locally_owned_dofs(),
                                 rows);
    for (const auto &[dof, line] : all)
      {
        constraints.add_line(dof);
        constraints.add_entries(dof, line.first);
        constraints.set_inhomogeneity(dof, line.second);
      }
    constraints.close();
  }



  template void
  import_ghost_constraints(const DoFHandler<2> &, AffineConstraints<double> &);
  template void
  import_ghost_constraints(const DoFHandler<3> &, AffineConstraints<double> &);
} // namespace ncfe
