#ifndef ncfe_flow_mass_defect_h
#define ncfe_flow_mass_defect_h

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/warp_correction.h>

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
    const FiniteElement<dim>   &fe     = dof_handler.get_fe();
    const FiniteElement<dim>   &scalar = fe.base_element(0);
    const auto                  leaves = internal::leaves_of(fe);
    FEValues<dim>               values(default_mapping(fe),
                         scalar,
                         default_quadrature(scalar),
                         update_gradients | update_JxW_values);
    std::vector<Tensor<1, dim>> corrections;
    Vector<double>              dofs(fe.n_dofs_per_cell());

    double of_cells = 0, at_points = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          compute_warp_corrections(values, corrections);
          cell->get_dof_values(solution, dofs);
          double outflow = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            {
              double divergence = 0;
              for (const unsigned int i : values.dof_indices())
                for (unsigned int c = 0; c < dim; ++c)
                  {
                    const double u = dofs[leaves[c].cell_dofs[i]];
                    divergence += u * values.shape_grad(i, q)[c];
                    outflow += u * corrections[i][c] * values.JxW(q);
                  }
              outflow += divergence * values.JxW(q);
              at_points = std::max(at_points, std::abs(divergence));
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
