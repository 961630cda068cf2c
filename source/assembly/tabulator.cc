#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/warp_correction.h>

#include "tabulator_fits.h"
#include "tabulator_readers.h"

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
  Integration<dim>::kernel_for(const FiniteElement<dim> &element,
                               const bool                is_curved) const
  {
    // The kernels place points by the element's own mapping.
    const bool is_foreign = is_criss_cross(mapping) != has_pieces(element) &&
                            (is_curved || !placed_rule);
    if (is_foreign || !kernel_of(element))
      return nullptr;
    const auto &curved =
      as_nonconforming(element)->get_definition().curved_form;
    return !is_curved ? kernel_of(element) : curved ? &*curved : nullptr;
  }



  template <int dim>
  const Mapping<dim> &
  Integration<dim>::straight_mapping() const
  {
    if (!bends || !bends->follows_manifolds)
      return mapping;
    if constexpr (dim == 2)
      if (static const MappingCrissCross<dim> straight; is_criss_cross(mapping))
        return straight;
    return linear_mapping<dim>();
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
                            const Path               path)
    : tables(request.tables.size())
    , integration(integration)
    , items(items)
    , request(request)
    , uses_kernels(path.uses_kernels)
    , is_curved(path.is_curved)
    , has_placed_rule(integration.placed_rule && !items.faces && !is_curved)
    , has_triangles(is_criss_cross(integration.mapping))
    , mapping(is_curved ? integration.mapping : integration.straight_mapping())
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
          return !table.rows[derivatives::flux_gradient].empty() ||
                 table.reconstructor;
        }))
      geometry.emplace(integration.straight_mapping());
    for (unsigned int side = 0; is_curved && uses_kernels && side < 2; ++side)
      bends[side].resize(dim * integration.bends->n_coefficients());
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
        const bool             takes_fewer =
          uses_kernels && !is_curved && request.is_quadratic;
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
    for (const auto &[first, count] :
         {std::pair(value, 1u),
          std::pair(gradient, unsigned(dim)),
          std::pair(hessian, n_hessians),
          std::pair(flux_gradient, unsigned(dim)),
          std::pair(fitted_gradient, unsigned(dim)),
          std::pair(reconstruction, unsigned(dim * dim))})
      if (wants(wanted.derivatives, first, count))
        provide(first, count);
    if (!table.rows[reconstruction].empty())
      {
        AssertThrow(!has_placed_rule,
                    ExcMessage("Rules that depend on the cell do not serve "
                               "reconstruction(). Use a Gauss rule."));
        table.reconstructor =
          std::make_unique<Reconstructor<dim>>(element,
                                               items,
                                               mapping,
                                               integration.cell_rule,
                                               is_curved ? integration.bends :
                                                           nullptr);
        if (const auto first = table.reconstructor->needed_gradient())
          provide(*first, dim);
      }
    if (!table.rows[flux_gradient].empty())
      provide(gradient, dim);
    if (!table.rows[fitted_gradient].empty())
      provide(value, 1);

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

    if (table.rows[value].empty() && table.rows[gradient].empty() &&
        table.rows[hessian].empty() && table.reconstructor)
      return;
    if (uses_kernels && (table.rows[hessian].empty() || is_for_plates(element)))
      table.kernel = integration.kernel_for(element, is_curved);
    if (!table.kernel)
      return wanted.derivatives.any() ? assign_reader(t) : void();

    safe_bend =
      std::min(safe_bend, safe_bend_size(complete_degree_of(element)));
    has_directed_edges[t] =
      EdgeReversal(functionals_of(element).value()).matters();

    // Changing the basis once per cell is cheaper than at each point, but
    // squares the span's condition number, which grows with the degree.
    if (const auto *hu_zhang = std::get_if<HuZhangKernel>(table.kernel);
        hu_zhang && wanted.allows_span && table.rows[flux_gradient].empty() &&
        hu_zhang->space.degree <= 4)
      table.basis_in_span.resize(table.n_functions * table.n_functions);
  }



  template <int dim>
  ChunkCells
  Tabulator<dim>::cells_on(const unsigned int side)
  {
    return {vertices[side].data(),
            rules[group][side].data(),
            n_points,
            has_placed_rule ? placed_points.data() : nullptr,
            rows_or_null(bends[side]),
            is_curved ? integration.bends->degree : 0};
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
  Tabulator<dim>::gather_bends(const Chunk &chunk, const unsigned int side)
  {
    const CellBends<dim> &known = *integration.bends;
    const unsigned int    n     = known.n_coefficients();
    LaneMask              bent  = 0;
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      {
        // Zeros keep such a lane from raising a floating-point exception.
        const std::size_t cell    = items.cell(chunk.items[lane], side);
        const bool        is_safe = known.size_of(cell) <= safe_bend;
        const auto *const source  = known.coefficients_of(cell);
        bent |= LaneMask(!is_safe) << lane;
        for (unsigned int k = 0; k < n; ++k)
          for (unsigned int d = 0; d < dim; ++d)
            bends[side][dim * k + d].lane[lane] = is_safe ? source[k][d] : 0;
      }
    return bent;
  }



  template <int dim>
  LaneMask
  Tabulator<dim>::run_geometry_kernels(const Chunk &chunk)
  {
    LaneMask failed = 0;
    for (unsigned int side = 0; side < items.n_sides(); ++side)
      {
        if (is_curved)
          failed |= gather_bends(chunk, side);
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
            {
              geometry.value()(
                items.cells[items.cell(chunk.items[lane], side)]);
              failed |= LaneMask(is_curved) << lane;
            }
      }
    if (!has_placed_rule)
      return failed;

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
  Tabulator<dim>::run_shape_kernel(const unsigned int t)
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
    return ill_conditioned_lanes();
  }



  template <int dim>
  void
  Tabulator<dim>::add_warp_corrections(const unsigned int t)
  {
    auto &rows = tables[t].rows;
    if (dim == 2 && !is_curved)
      {
        for (unsigned int d = 0; d < dim; ++d)
          std::copy(rows[derivatives::gradient + d].begin(),
                    rows[derivatives::gradient + d].end(),
                    rows[derivatives::flux_gradient + d].begin());
        return;
      }

    const auto &functionals = as_nonconforming(*request.tables[t].element)
                                ->get_definition()
                                .functionals;
    std::vector<int> faces;
    faces.reserve(functionals.size());
    for (const DoFFunctional<dim> &functional : functionals)
      faces.push_back(face_of_flux(functional));

    WarpJob job{
      dim, faces.data(), tables[t].n_functions, weights.data(), {}, {}};
    for (unsigned int d = 0; d < dim; ++d)
      {
        job.gradients[d] = rows[derivatives::gradient + d].data();
        job.corrected[d] = rows[derivatives::flux_gradient + d].data();
      }
    integration.stages.correct_warp(cells_on(0), job);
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
      {
        if (tables[t].kernel && request.tables[t].derivatives.any())
          failed |= run_shape_kernel(t);
        for (unsigned int lane = 0; has_directed_edges[t] && lane < chunk.size;
             ++lane)
          failed |= LaneMask(items.cells.has_reversed_edge(
                      items.cell(chunk.items[lane], request.tables[t].side)))
                    << lane;
      }

    for (Reader &reader : readers)
      for (unsigned int lane = 0; lane < chunk.size; ++lane)
        read(reader, chunk.items[lane], lane);

    // Some kernels divide by the moments of the spare lanes too.
    if (!uses_kernels)
      for (auto *series : {&weights, &points})
        for (ChunkRow &row : *series)
          std::fill(row.lane + chunk.size, row.lane + chunk_size, row.lane[0]);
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
    for (Table &table : tables)
      if (table.reconstructor)
        table.reconstructor->fill(
          integration.stages,
          {chunk, cells_on(0), weights.data(), points.data(), normals.data()},
          table.rows);
    if (items.faces)
      fit_gradients(chunk.lanes() & ~failed);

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
