#ifndef ncfe_flow_mass_defect_h
#define ncfe_flow_mass_defect_h

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/integration.h>

#include "../common/linear_solver.h"
#include "../common/report.h"

namespace ncfe::apps
{
  /**
   * Records the largest net outflow of a cell, and the largest divergence at a
   * quadrature point.
   */
  template <int dim>
  void
  measure_mass_defect(const DoFHandler<dim> &dof_handler,
                      const GlobalVector    &solution,
                      CycleResult::Figures  &quantities)
  {
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    FEValues<dim>             values(default_mapping(fe),
                         fe,
                         default_quadrature(fe.base_element(0)),
                         update_gradients | update_JxW_values);
    std::vector<double>       divergences(values.n_quadrature_points);

    double of_cells = 0, at_points = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          values[FEValuesExtractors::Vector(0)].get_function_divergences(
            solution, divergences);
          double outflow = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            {
              outflow += divergences[q] * values.JxW(q);
              at_points = std::max(at_points, std::abs(divergences[q]));
            }
          of_cells = std::max(of_cells, std::abs(outflow));
        }
    quantities.emplace_back("mass_defect",
                            Utilities::MPI::max(of_cells, MPI_COMM_WORLD));
    quantities.emplace_back("max_divergence",
                            Utilities::MPI::max(at_points, MPI_COMM_WORLD));
  }
} // namespace ncfe::apps

#endif
