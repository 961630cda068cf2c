#ifndef ncfe_source_assembly_tabulator_readers_h
#define ncfe_source_assembly_tabulator_readers_h

// The members of Tabulator that fill tables from FEValues.

#include "tabulator.h"

namespace ncfe::internal
{
  template <int dim>
  void
  Tabulator<dim>::assign_reader(const unsigned int t)
  {
    const auto &wanted = request.tables[t];
    auto        reader =
      std::find_if(readers.begin(), readers.end(), [&](const Reader &known) {
        return known.element == wanted.element && known.side == wanted.side;
      });
    if (reader == readers.end())
      reader = readers.insert(reader, Reader{wanted.element, wanted.side});

    reader->tables.push_back(t);
    for (const auto &[derivative, flag] :
         {std::pair(derivatives::value, update_values),
          std::pair(derivatives::gradient, update_gradients),
          std::pair(derivatives::hessian, update_hessians)})
      if (!tables[t].rows[derivative].empty())
        reader->flags |= flag;
  }



  template <int dim>
  void
  Tabulator<dim>::start(Reader &reader) const
  {
    if (!uses_kernels && &reader == readers.data())
      reader.flags |= update_quadrature_points |
                      (items.faces ? update_jacobians : update_JxW_values);

    if (items.faces)
      reader.on_face = std::make_unique<FaceValues<dim>>(mapping,
                                                         *reader.element,
                                                         integration.face_rule,
                                                         reader.flags,
                                                         items.cells,
                                                         *items.faces);
    else if (!has_placed_rule)
      reader.in_cell = std::make_unique<FEValues<dim>>(mapping,
                                                       *reader.element,
                                                       integration.cell_rule,
                                                       reader.flags);
    else if constexpr (dim == 2)
      reader.at_own_points =
        std::make_unique<CellValues<2>>(mapping,
                                        *reader.element,
                                        integration.placed_rule.value());
  }



  template <int dim>
  template <typename Values>
  void
  Tabulator<dim>::copy_tables(const Reader      &reader,
                              const Values      &values,
                              const unsigned int lane)
  {
    using namespace derivatives;
    for (const unsigned int t : reader.tables)
      {
        auto              &rows = tables[t].rows;
        const unsigned int n    = tables[t].n_functions,
                           c    = request.tables[t].component;
        for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
          for (unsigned int i = 0; i < n; ++i)
            {
              const auto at = [&](const unsigned int derivative) -> double & {
                return rows[derivative][n * q + i].lane[lane];
              };
              if (!rows[value].empty())
                at(value) = values.shape_value_component(i, q, c);
              if (!rows[gradient].empty())
                {
                  const auto slope = values.shape_grad_component(i, q, c);
                  for (unsigned int d = 0; d < dim; ++d)
                    at(gradient + d) = slope[d];
                }
              if constexpr (std::is_same_v<Values, FEValues<dim>>)
                if (!rows[hessian].empty())
                  {
                    const auto second = values.shape_hessian_component(i, q, c);
                    for (unsigned int d = 0; d < dim; ++d)
                      for (unsigned int e = 0; e <= d; ++e)
                        at(hessian + packed_index(d, e)) = second[d][e];
                  }
            }
      }
  }



  template <int dim>
  void
  Tabulator<dim>::read(Reader            &reader,
                       const unsigned int item,
                       const unsigned int lane)
  {
    const auto copy = [&](const auto &values, const auto &weight_at) {
      copy_tables(reader, values, lane);
      if (uses_kernels || &reader != readers.data())
        return;

      // Where a rule has fewer points, the rest have no weight.
      for (unsigned int q = 0; q < n_points; ++q)
        {
          const bool exists     = q < values.n_quadrature_points;
          weights[q].lane[lane] = exists ? weight_at(q) : 0;
          for (unsigned int d = 0; d < dim; ++d)
            {
              points[d * n_points + q].lane[lane] =
                values.quadrature_point(exists ? q : 0)[d];
              if (reader.on_face)
                normals[d * n_points + q].lane[lane] =
                  reader.on_face->normals[q][d];
            }
        }
    };
    const auto copy_cell = [&](auto &values) {
      values.reinit(items.cells[item]);
      copy(values, [&](const unsigned int q) { return values.JxW(q); });
    };

    if (reader.on_face)
      copy(reader.on_face->reinit(items.faces->faces[item], reader.side),
           [&](const unsigned int q) { return reader.on_face->JxW[q]; });
    else if (reader.in_cell)
      copy_cell(*reader.in_cell);
    else if constexpr (dim == 2)
      copy_cell(*reader.at_own_points);
  }
} // namespace ncfe::internal

#endif
