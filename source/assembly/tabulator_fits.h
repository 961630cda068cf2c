#ifndef ncfe_source_assembly_tabulator_fits_h
#define ncfe_source_assembly_tabulator_fits_h

// The member of Tabulator that fills the tables of
// Operators::fitted_gradient().

#include "../forms/affine_fit.h"
#include "tabulator.h"

namespace ncfe::internal
{
  template <int dim>
  void
  Tabulator<dim>::fit_gradients(const LaneMask lanes)
  {
    using derivatives::fitted_gradient;
    std::vector<Table *> wanted;
    for (Table &table : tables)
      if (!table.rows[fitted_gradient].empty())
        wanted.push_back(&table);

    AffineFit<dim> fit;
    for_each_lane(wanted.empty() ? 0 : lanes, [&](const unsigned int lane) {
      fit.reinit(n_points, points.data(), normals.data(), weights.data(), lane);
      for (Table *const table : wanted)
        for (unsigned int n = table->n_functions, i = 0; i < n; ++i)
          {
            Tensor<1, dim> slope;
            for (unsigned int q = 0; q < n_points; ++q)
              slope += fit.slopes[q] *
                       table->rows[derivatives::value][n * q + i].lane[lane];
            for (unsigned int d = 0; d < dim; ++d)
              for (unsigned int q = 0; q < n_points; ++q)
                table->rows[fitted_gradient + d][n * q + i].lane[lane] =
                  slope[d];
          }
    });
  }
} // namespace ncfe::internal

#endif
