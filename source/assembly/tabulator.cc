#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/warp_correction.h>

#include "tabulator.h"

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    std::vector<QuadraturePoint>
    on_reference_cell(const Quadrature<dim> &rule, const double scale)
    {
      std::vector<QuadraturePoint> points;
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const auto xi = MultilinearCell<dim>::reference_point(rule.point(q));
          points.push_back(
            {{{xi[0], xi[1], xi[dim - 1]}}, scale * rule.weight(q)});
        }
      return points;
    }



    /**
     * The midpoints of the four triangles' edges. The piecewise elements are
     * C1, so one evaluation serves both sides of a diagonal.
     */
    std::vector<QuadraturePoint>
    midpoints_of_triangles()
    {
      std::vector<QuadraturePoint> rule;
      for (const double side : {-1., 1.})
        rule.insert(rule.end(),
                    {{{{side, 0., 0.}}, 1. / 3},
                     {{{0., side, 0.}}, 1. / 3},
                     {{{side / 2, -0.5, 0.}}, 1. / 3, true},
                     {{{side / 2, 0.5, 0.}}, 1. / 3, true}});
      return rule;
    }



    /**
     * In each of the first two variables.
     */
    template <int dim>
    bool
    is_exact_for_cubics(const Quadrature<dim> &rule)
    {
      for (unsigned int k = 0; k < 16; ++k)
        {
          const unsigned int i = k / 4, j = k % 4;
          double             sum = 0;
          for (unsigned int q = 0; q < rule.size(); ++q)
            sum += rule.weight(q) * std::pow(rule.point(q)[0], i) *
                   std::pow(rule.point(q)[1], j);
          if (std::abs(sum * (i + 1) * (j + 1) - 1) > 1e-14)
            return false;
        }
      return true;
    }



    bool
    wants(const std::bitset<derivatives::count> &wanted,
          const unsigned int                     first,
          const unsigned int                     count)
    {
      return (wanted.to_ulong() >> first) & ((1u << count) - 1);
    }



    ChunkRow *
    rows_or_null(std::vector<ChunkRow> &rows)
    {
      return rows.empty() ? nullptr : rows.data();
    }



    template <typename Predicate>
    LaneMask
    lanes_where(const ChunkRow &row, const Predicate &holds)
    {
      LaneMask lanes = 0;
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        lanes |= LaneMask(holds(row.lane[lane])) << lane;
      return lanes;
    }
  } // namespace



  template <int dim>
  const ElementKernel *
  Integration<dim>::kernel_for(const FiniteElement<dim> &element) const
  {
    // The kernels place points by the element's own mapping.
    const bool is_foreign =
      is_criss_cross(mapping) != has_pieces(element) && !placed_rule;
    return is_foreign ? nullptr : kernel_of(element);
  }



  template <int dim>
  bool
  Integration<dim>::has_kernels() const
  {
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (kernel_for(*leaf.element))
        return true;
    return false;
  }



  template <int dim>
  Tabulator<dim>::Tabulator(const Integration<dim>  &integration,
                            const Items<dim>        &items,
                            const TableRequest<dim> &request,
                            const bool               uses_kernels)
    : tables(request.tables.size())
    , integration(integration)
    , items(items)
    , request(request)
    , uses_kernels(uses_kernels)
    , has_placed_rule(integration.placed_rule && !items.faces)
    , has_triangles(is_criss_cross(integration.mapping))
    , placing_kernel(kernel_of(*leaves_of(integration.fe)[0].element))
    , has_directed_edges(tables.size())
  {
    choose_points();
    weights.resize(n_points);
    points.resize(dim * n_points);
    normals.resize(dim * n_points);

    // The first reader then gives the points and weights.
    if (!uses_kernels)
      readers.push_back({leaves_of(integration.fe)[0].element, 0});
    for (unsigned int t = 0; t < tables.size(); ++t)
      allocate(t);
    for (Reader &reader : readers)
      start(reader);

    if (uses_kernels ||
        std::any_of(tables.begin(), tables.end(), [](const Table &table) {
          return !table.rows[derivatives::flux_gradient].empty();
        }))
      geometry.emplace(integration.mapping);
  }



  template <int dim>
  void
  Tabulator<dim>::choose_points()
  {
    if (items.faces)
      {
        n_points = integration.face_rule.size();
        for (const auto &of_group : items.faces->groups)
          for (unsigned int side = 0; side < 2; ++side)
            (side == 0 ? rules.emplace_back() : rules.back())[side] =
              on_reference_cell(of_group.project(integration.face_rule, side),
                                1 << (dim - 1));
      }
    else if (has_placed_rule)
      {
        n_points = uses_kernels ? integration.placed_rule.value().size() :
                                  CellValues<2>::max_points;
        rules.emplace_back();
      }
    else
      {
        const Quadrature<dim> &given = integration.cell_rule;
        const bool takes_fewer       = uses_kernels && request.is_quadratic;
        rules.emplace_back()[0] =
          takes_fewer && has_triangles ?
            midpoints_of_triangles() :
            on_reference_cell<dim>(takes_fewer && is_exact_for_cubics(given) ?
                                     QGauss<dim>(2) :
                                     given,
                                   1 << dim);
        n_points = rules[0][0].size();
      }
  }



  template <int dim>
  void
  Tabulator<dim>::allocate(const unsigned int t)
  {
    using namespace derivatives;
    const auto &wanted  = request.tables[t];
    const auto &element = *wanted.element;
    Table      &table   = tables[t];
    table.n_functions   = element.n_dofs_per_cell();

    // Derivatives of one order are computed together.
    constexpr unsigned int n_hessians = packed_index(dim, 0);
    const auto             provide    = [&](const unsigned int first,
                             const unsigned int count) {
      for (unsigned int k = first; k < first + count; ++k)
        table.rows[k].resize(table.n_functions * n_points);
    };
    for (const auto &[first, count] : {std::pair(value, 1u),
                                       std::pair(gradient, unsigned(dim)),
                                       std::pair(hessian, n_hessians),
                                       std::pair(flux_gradient, unsigned(dim))})
      if (wants(wanted.derivatives, first, count))
        provide(first, count);
    if (!table.rows[flux_gradient].empty())
      provide(gradient, dim);

    if (is_one_on_each_cell(element))
      {
        for (ChunkRow &row : table.rows[value])
          std::fill_n(row.lane, chunk_size, 1.);
        return;
      }
    if constexpr (dim == 2)
      if (has_placed_rule)
        {
          integration.placed_rule.value().check_element(element);
          AssertThrow(table.rows[hessian].empty(),
                      ExcMessage("Rules that depend on the cell give no "
                                 "Hessians. Use a Gauss rule."));
        }

    if (uses_kernels && (table.rows[hessian].empty() || is_for_plates(element)))
      table.kernel = integration.kernel_for(element);
    if (!table.kernel)
      return wanted.derivatives.any() ? assign_reader(t) : void();

    has_directed_edges[t] =
      EdgeReversal(functionals_of(element).value()).matters();

    // Changing the basis once per cell is cheaper than at each point, but
    // squares the span's condition number, which grows with the degree.
    if (const auto *hu_zhang = std::get_if<HuZhangKernel>(table.kernel);
        hu_zhang && wanted.allows_span && hu_zhang->space.degree <= 4)
      table.basis_in_span.resize(table.n_functions * table.n_functions);
  }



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
      reader.on_face = std::make_unique<FaceValues<dim>>(integration.mapping,
                                                         *reader.element,
                                                         integration.face_rule,
                                                         reader.flags,
                                                         items.cells,
                                                         *items.faces);
    else if (!has_placed_rule)
      reader.in_cell = std::make_unique<FEValues<dim>>(integration.mapping,
                                                       *reader.element,
                                                       integration.cell_rule,
                                                       reader.flags);
    else if constexpr (dim == 2)
      reader.at_own_points =
        std::make_unique<CellValues<2>>(integration.mapping,
                                        *reader.element,
                                        integration.placed_rule.value());
  }



  template <int dim>
  ChunkCells
  Tabulator<dim>::cells_on(const unsigned int side)
  {
    return {vertices[side].data(),
            rules[group][side].data(),
            n_points,
            has_placed_rule ? placed_points.data() : nullptr};
  }



  template <int dim>
  void
  Tabulator<dim>::gather_vertices(const Chunk &chunk, const unsigned int side)
  {
    const auto store = [&](const unsigned int lane, const auto &vertex) {
#pragma GCC unroll 8
      for (unsigned int v = 0; v < 1 << dim; ++v)
#pragma GCC unroll 3
        for (unsigned int d = 0; d < dim; ++d)
          vertices[side][dim * v + d].lane[lane] = vertex(v)[d];
    };

    const Point<dim> *const of_mesh = items.cells.tria->get_vertices().data();
    if (geometry.value().follows_mesh())
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        {
          const std::size_t cell = items.cell(chunk.items[lane], side);
          store(lane,
                [&indices = items.cells.vertex_indices(cell),
                 of_mesh](const unsigned int v) -> const Point<dim> & {
                  return of_mesh[indices[v]];
                });

          // The pattern of these accesses is too irregular for the hardware.
          if (constexpr std::size_t lead = 32; cell + lead < items.cells.size())
            for (const unsigned int v : items.cells.vertex_indices(cell + lead))
              __builtin_prefetch(of_mesh + v);
        }
    else
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        {
          const auto cell =
            geometry.value()(items.cells[items.cell(chunk.items[lane], side)]);
          store(lane, [&](const unsigned int v) {
            return cell.real_point(GeometryInfo<dim>::unit_cell_vertex(v));
          });
        }
  }



  template <int dim>
  LaneMask
  Tabulator<dim>::run_geometry_kernels(const Chunk &chunk)
  {
    for (unsigned int side = 0; side < items.n_sides(); ++side)
      {
        const bool gives_points = side == 0 && !has_placed_rule;
        ChunkRow   regularity;
        integration.stages.geometry(
          cells_on(side),
          {dim,
           has_triangles,
           items.faces ? int(items.face_no(chunk.items[0])) : -1,
           &regularity,
           request.needs_measures ? &measures[side] : nullptr,
           gives_points && request.needs_points ? points.data() : nullptr,
           gives_points && request.needs_weights ? weights.data() : nullptr,
           normals.data()});

        // The scalar check has the message.
        for (unsigned int lane = 0; lane < chunk_size; ++lane)
          if (!(regularity.lane[lane] > 0))
            geometry.value()(items.cells[items.cell(chunk.items[lane], side)]);
      }
    if (!has_placed_rule)
      return 0;

    const CellRule &rule = integration.placed_rule.value().get_rule();
    ChunkRow        fault;
    integration.stages.place_points(
      cells_on(0),
      {placing_kernel, &rule, points.data(), weights.data(), &fault});
    return lanes_where(fault,
                       [&](const double f) { return is_unusable(rule, f); });
  }



  template <int dim>
  LaneMask
  Tabulator<dim>::ill_conditioned_lanes()
  {
    if (condition.lane[0] == 0)
      return 0;
    const LaneMask lanes = lanes_where(condition, [](const double number) {
      return !(number <= HuZhangKernel::largest_condition);
    });
    if (lanes != 0)
      condition = {};
    return lanes;
  }



  template <int dim>
  LaneMask
  Tabulator<dim>::run_shape_kernel(const Chunk &chunk, const unsigned int t)
  {
    Table             &table = tables[t];
    const unsigned int side  = request.tables[t].side;
    ShapeJob           job{table.kernel,
                 rows_or_null(table.rows[derivatives::value]),
                 {},
                 {},
                 &condition,
                 rows_or_null(table.basis_in_span)};
    for (unsigned int k = 0; k < 3; ++k)
      {
        job.gradients[k] = rows_or_null(table.rows[derivatives::gradient + k]);
        job.hessians[k]  = rows_or_null(table.rows[derivatives::hessian + k]);
      }
    integration.stages.tabulate(cells_on(side), job);

    LaneMask failed = ill_conditioned_lanes();
    for (unsigned int lane = 0; has_directed_edges[t] && lane < chunk.size;
         ++lane)
      if (reversed_edges(items.cells[items.cell(chunk.items[lane], side)]) != 0)
        failed |= LaneMask(1) << lane;
    return failed;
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



  template <int dim>
  void
  Tabulator<dim>::add_warp_corrections(const unsigned int t)
  {
    if constexpr (dim == 3)
      {
        Table      &table       = tables[t];
        const auto &functionals = as_nonconforming(*request.tables[t].element)
                                    ->get_definition()
                                    .functionals;
        std::vector<int> faces;
        faces.reserve(functionals.size());
        for (const DoFFunctional<3> &functional : functionals)
          faces.push_back(face_of_flux(functional));

        WarpJob job{faces.data(), table.n_functions, weights.data(), {}, {}};
        for (unsigned int d = 0; d < dim; ++d)
          {
            job.gradients[d] = table.rows[derivatives::gradient + d].data();
            job.corrected[d] =
              table.rows[derivatives::flux_gradient + d].data();
          }
        integration.stages.correct_warp(cells_on(0), job);
      }
  }



  template <int dim>
  LaneMask
  Tabulator<dim>::tabulate(const Chunk &chunk)
  {
    group = items.group(chunk.items[0]);
    for (unsigned int side = 0; geometry && side < items.n_sides(); ++side)
      gather_vertices(chunk, side);
    LaneMask failed = uses_kernels ? run_geometry_kernels(chunk) : 0;

    for (unsigned int t = 0; t < tables.size(); ++t)
      if (tables[t].kernel && request.tables[t].derivatives.any())
        failed |= run_shape_kernel(chunk, t);

    for (Reader &reader : readers)
      for (unsigned int lane = 0; lane < chunk.size; ++lane)
        read(reader, chunk.items[lane], lane);

    // Warp corrections divide by the volume of the spare lanes too.
    if (!uses_kernels)
      for (unsigned int lane = chunk.size; lane < chunk_size; ++lane)
        weights[0].lane[lane] = 1;
    if (!uses_kernels && request.needs_measures)
      for (unsigned int side = 0; side < items.n_sides(); ++side)
        for (unsigned int lane = 0; lane < chunk.size; ++lane)
          {
            const auto cell = items.cells[items.cell(chunk.items[lane], side)];
            measures[side].lane[lane] = cell->reference_cell().is_hyper_cube() ?
                                          measure_of<dim>(cell) :
                                          cell->measure();
          }

    for (unsigned int t = 0; t < tables.size(); ++t)
      if (!tables[t].rows[derivatives::flux_gradient].empty())
        add_warp_corrections(t);

    if (items.faces && items.n_sides() == 1)
      for (unsigned int lane = 0; lane < chunk.size; ++lane)
        {
          const unsigned int item  = chunk.items[lane];
          const double       share = share_of_cell(
            items.cells[items.cell(item, 0)]->face(items.face_no(item)));
          for (ChunkRow &weight : weights)
            weight.lane[lane] *= share;
        }
    return failed & chunk.lanes();
  }



  template struct Integration<2>;
  template struct Integration<3>;
  template class Tabulator<2>;
  template class Tabulator<3>;
} // namespace ncfe::internal
