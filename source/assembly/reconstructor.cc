#include <ncfe/fe/components.h>
#include <ncfe/fe/warp_correction.h>
#include <ncfe/grid/mapping_criss_cross.h>

#include "../kernels/reconstruct.h"
#include "flux_corrections.h"
#include "reconstructor.h"

namespace ncfe::internal
{
  template <int dim>
  Reconstructor<dim>::Reconstructor(const FiniteElement<dim> &element,
                                    const Items<dim>         &items,
                                    const Mapping<dim>       &mapping,
                                    const Quadrature<dim>    &cell_rule,
                                    const CellBends<dim>     *bends)
    : element(element)
    , items(items)
    , bends(bends)
    , is_piecewise(has_pieces(element))
    , first_mean(element.n_dofs_per_vertex() << dim)
  {
    AssertThrow(is_criss_cross(mapping) == is_piecewise,
                ExcMessage("reconstruction() needs the mapping of the "
                           "velocity's own element. Use default_mapping() of " +
                           element.get_name() + "."));
    AssertThrow(!bends ||
                  (!is_brick(element) && (!is_piecewise || bends->degree == 2)),
                ExcMessage("With " + element.get_name() +
                           ", reconstruction() would lose mass on these curved "
                           "cells. Use a mapping of degree " +
                           (is_piecewise ? "two." : "one.")));
    if (!bends || is_piecewise || items.faces)
      return;
    on_curved_cell.emplace(mapping, no_element, cell_rule, update_jacobians);
    jacobians.resize(dim * dim * cell_rule.size());
  }



  template <int dim>
  std::optional<unsigned int>
  Reconstructor<dim>::needed_gradient() const
  {
    if (items.faces ||
        as_nonconforming(element)->get_definition().pressure_degree == 0u)
      return {};
    return takes_warp_corrections(element) ? derivatives::flux_gradient :
                                             derivatives::gradient;
  }



  template <int dim>
  void
  Reconstructor<dim>::gather_jacobians(const Chunk &chunk)
  {
    FEValues<dim>     &values = on_curved_cell.value();
    const unsigned int n      = values.n_quadrature_points;
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      {
        values.reinit(items.cells[chunk.items[lane]]);
        for (unsigned int q = 0; q < n; ++q)
          for (unsigned int k = 0; k < dim * dim; ++k)
            jacobians[k * n + q].lane[lane] =
              values.jacobian(q)[k / dim][k % dim] / 2;
      }
  }



  template <int dim>
  std::array<double, 2>
  Reconstructor<dim>::offset_of_edge(const unsigned int cell,
                                     const unsigned int f) const
  {
    if (!bends)
      return {};
    std::array<double, dim> xi{};
    xi[f / 2]         = f % 2 ? 1 : -1;
    const auto offset = Bend<dim>{bends->coefficients_of(cell), bends->degree}
                          .template evaluate<0>(xi);
    return {{offset[0].value, offset[1].value}};
  }



  template <int dim>
  void
  Reconstructor<dim>::gather_edges(const Chunk &chunk)
  {
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      {
        const auto cell = items.cells[chunk.items[lane]];
        for (unsigned int f = 0; f < 4; ++f)
          {
            const auto offset = offset_of_edge(chunk.items[lane], f);
            edge_offsets[2 * f].lane[lane]     = offset[0];
            edge_offsets[2 * f + 1].lane[lane] = offset[1];
            hanging_ends[f].lane[lane] =
              !has_coarser_neighbor(cell, f)             ? 0 :
              (child_number_of(cell) >> (1 - f / 2)) & 1 ? -1 :
                                                           1;
          }
      }
  }



  template <int dim>
  void
  Reconstructor<dim>::fill_on_boundary(const Input       &input,
                                       const unsigned int lane,
                                       Rows              &rows) const
  {
    const unsigned int item = input.chunk.items[lane], f = items.face_no(item),
                       n        = element.n_dofs_per_cell(),
                       n_points = input.cells.n_points;
    typename MultilinearCell<dim>::Vertices vertices;
    for (unsigned int k = 0; k < dim << dim; ++k)
      vertices[k / dim][k % dim] = input.cells.vertices[k].lane[lane];
    const MultilinearCell<dim> cell(vertices);

    // The projected trace of a function, and the outflow of each component
    // per reference area.
    const auto trace = [&](const unsigned int             i,
                           const std::array<double, dim> &xi) {
      std::pair<double, std::array<double, dim>> result{};
      auto &[value, outflow] = result;
      if constexpr (dim == 2)
        if (is_piecewise)
          {
            const QuadraticEdge<double> edge(
              cell, f, offset_of_edge(items.cell(item, 0), f));
            const double s = xi[1 - f / 2];
            value          = edge.trace(i)[0] + s * edge.trace(i)[1];
            for (unsigned int c = 0; c < dim; ++c)
              outflow[c] = (f == 1 || f == 2 ? 1 : -1) *
                           (edge.flux(i, c)[0] + s * edge.flux(i, c)[1]);
            return result;
          }
      const auto normal = cell.jacobian(xi).scaled_normal(f);
      if (i == first_mean + f)
        result = {1., normal};
      if (i < first_mean)
        {
          const auto mean = FaceNormal<dim, double>(cell, f).equivalent_mean(i);
          for (unsigned int k = 0; k < dim * dim; ++k)
            outflow[k % dim] += normal[k / dim] * mean.entry[k / dim][k % dim];
        }
      return result;
    };

    for (unsigned int q = 0; q < n_points; ++q)
      for (unsigned int i = 0; i < n; ++i)
        {
          const QuadraturePoint &point = input.cells.points[q];
          const auto [value, outflow]  = trace(i, point.reference_point<dim>());
          const auto normal            = [&](const unsigned int d) {
            return input.normals[d * n_points + q].lane[lane];
          };
          const double stretch =
            input.weights[q].lane[lane] / point.reference_weight;
          for (unsigned int c = 0; c < dim; ++c)
            for (unsigned int k = 0; k < dim; ++k)
              rows[derivatives::reconstruction + c * dim + k][n * q + i]
                .lane[lane] =
                (c == k) * value +
                normal(k) * (outflow[c] / stretch - value * normal(c));
        }
  }



  template <int dim>
  void
  Reconstructor<dim>::fill(const Stages &stages, const Input &input, Rows &rows)
  {
    if (items.faces)
      return for_each_lane(input.chunk.lanes(), [&](const unsigned int lane) {
        fill_on_boundary(input, lane, rows);
      });

    ReconstructionJob job{
      dim, element.n_dofs_per_cell(), first_mean, input.weights, input.points};
    for (unsigned int k = 0; k < dim * dim; ++k)
      job.tables[k] = rows[derivatives::reconstruction + k].data();
    if (const auto first = needed_gradient())
      for (unsigned int d = 0; d < dim; ++d)
        job.gradients[d] = rows[*first + d].data();
    if (on_curved_cell)
      {
        gather_jacobians(input.chunk);
        job.jacobians = jacobians.data();
      }
    if (is_piecewise)
      {
        gather_edges(input.chunk);
        job.edge_offsets = edge_offsets.data();
        job.hanging_ends = hanging_ends.data();
      }
    stages.reconstruct(input.cells, job);
  }



  template class Reconstructor<2>;
  template class Reconstructor<3>;
} // namespace ncfe::internal
