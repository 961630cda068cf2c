#include <ncfe/base/messages.h>

#include "shortcuts.h"

namespace ncfe::internal
{
  template <int dim>
  Integrator<dim>::Integrator(const Pass<dim> &pass, const bool uses_kernels)
    : pass(pass)
    , form(pass.form)
    , stages(pass.integration.stages)
    , laplacians(laplacians_by_moments(pass, uses_kernels))
    , tabulator(pass.integration,
                pass.items,
                request_tables(pass, laplacians),
                uses_kernels)
    , n_points(tabulator.n_points)
    , one(1)
    , features(form.features.size() * n_points)
    , results(form.n_results * n_points)
    , block_rows(form.n_rows)
    , lanes_of_terms(form.evaluations.size())
  {
    std::fill_n(one[0].lane, chunk_size, 1.);
    for (const auto &evaluation : form.evaluations)
      {
        needs_sites |= evaluation.term->integrand.needs_sites;
        ChunkRow *series =
          argument_rows
            .emplace_back((evaluation.arguments.size() + 1) * n_points)
            .data();
        auto &bound = arguments.emplace_back();
        for (const auto &argument : evaluation.arguments)
          bound.push_back(
            bind(argument, false, std::exchange(series, series + n_points)));
      }
    bind_blocks();
  }



  template <int dim>
  typename Integrator<dim>::Combination
  Integrator<dim>::bind(const typename Form::Polynomial &polynomial,
                        const bool                       is_weighted,
                        ChunkRow *const                  series)
  {
    const auto series_in = [&](const std::vector<ChunkRow> &rows,
                               const unsigned int           k) {
      return k == Form::none ? Series{one.data(), 0} :
                               Series{&rows[k * n_points], 1};
    };
    Combination combination{{},
                            series ? series :
                                     weight_rows.emplace_back(n_points).data(),
                            is_weighted};
    for (const auto &[variables, factor] : polynomial)
      combination.monomials.push_back({factor,
                                       series_in(results, variables.first),
                                       series_in(features, variables.second)});
    return combination;
  }



  template <int dim>
  void
  Integrator<dim>::bind_blocks()
  {
    std::map<std::pair<unsigned int, bool>, Series> bound;
    const auto weight = [&](const unsigned int w, const bool is_weighted) {
      const auto [place, is_new] = bound.try_emplace({w, is_weighted});
      if (!is_new)
        return place->second;
      const Combination combination = bind(form.weights[w], is_weighted);
      if (!is_weighted &&
          form.weights[w].begin()->first == std::pair(Form::none, Form::none))
        combine(combination);
      else
        weights.push_back(combination);
      return place->second = {combination.series, 1};
    };

    std::vector<ChunkRow> &ones = weight_rows.emplace_back(n_points, one[0]);
    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      {
        const auto &block = form.blocks[b];
        const auto &test  = tabulator.tables[block.test_table];
        BlockJob   &job   = jobs.emplace_back();
        if (laplacians[b] != Form::none)
          job.moments = {test.kernel,
                         weight(laplacians[b], false),
                         &block_rows[block.first_row],
                         &tabulator.condition};
        for (const auto &product : block.products)
          if (!job.moments || product.test_derivative == derivatives::value)
            job.products.push_back({test.rows[product.test_derivative].data(),
                                    block.trial_table == Form::none ?
                                      ones.data() :
                                      tabulator.tables[block.trial_table]
                                        .rows[product.trial_derivative]
                                        .data(),
                                    weight(product.weight, true)});
      }
  }



  template <int dim>
  void
  Integrator<dim>::evaluate_features(const Chunk &chunk)
  {
    unsigned int gathered = Form::none;
    for (unsigned int k = 0; k < form.features.size(); ++k)
      {
        const auto [number, derivative] = form.features[k];
        const auto        &functions    = form.functions[number];
        const unsigned int n            = functions.cell_dofs.size();
        if (std::exchange(gathered, number) != number)
          {
            const FieldValues &field  = pass.fields.at(functions.field);
            const double      *values = field.values.begin();
            const unsigned int side   = form.tables[functions.table].side;
            dof_rows.resize(n);
            for (unsigned int lane = 0; lane < chunk_size; ++lane)
              {
                const unsigned int *const slots = field.dofs->slots_of(
                  pass.items.cell(chunk.items[lane], side));
                for (unsigned int i = 0; i < n; ++i)
                  dof_rows[i].lane[lane] =
                    values[field.dofs->entry_of(slots[functions.cell_dofs[i]])];
              }
          }
        stages.evaluate(
          tabulator.tables[functions.table].rows[derivative].data(),
          dof_rows.data(),
          n,
          n_points,
          &features[k * n_points]);
      }
  }



  template <int dim>
  void
  Integrator<dim>::describe_sites(const Chunk &chunk, const LaneMask lanes)
  {
    const Items<dim> &items = pass.items;
    for_each_lane(lanes, [&](const unsigned int lane) {
      const unsigned int item = chunk.items[lane];
      Site<dim>         &site = sites[lane];
      site.cell               = items.cells[items.cell(item, 0)];
      site.material_id        = site.cell->material_id();
      const double measure    = tabulator.measures[0].lane[lane];
      if (!items.faces)
        {
          site.h = dim == 2 ? std::sqrt(measure) : std::cbrt(measure);
          return;
        }

      const unsigned int other = items.n_sides() - 1;
      site.face_no             = items.face_no(item);
      const auto face          = site.cell->face(site.face_no);
      site.boundary_id         = boundary_id_of(face);
      site.neighbor            = items.cells[items.cell(item, other)];
      double area              = 0;
      for (const ChunkRow &weight : tabulator.weights)
        area += weight.lane[lane];
      site.h = std::min(measure, tabulator.measures[other].lane[lane]) / area *
               (other == 0 ? share_of_cell(face) : 1);
    });
  }



  template <int dim>
  void
  Integrator<dim>::combine(const Combination &combination) const
  {
    stages.combine(combination.monomials.data(),
                   combination.monomials.size(),
                   combination.is_weighted ? tabulator.weights.data() : nullptr,
                   n_points,
                   combination.series);
  }



  template <int dim>
  void
  Integrator<dim>::evaluate(const unsigned int k, const LaneMask lanes)
  {
    const auto          &evaluation = form.evaluations[k];
    const TermData<dim> &term       = *evaluation.term;
    ChunkRow *const      rows   = &results[evaluation.first_result * n_points];
    const unsigned int   n_rows = evaluation.n_results * n_points;

    if (term.integrand.is_constant || lanes != (LaneMask(1) << chunk_size) - 1)
      {
        for (unsigned int lane = 0; lane < chunk_size; ++lane)
          rows->lane[lane] = (lanes >> lane) & 1;
        std::fill_n(rows + 1, n_rows - 1, *rows);
      }
    if (term.integrand.is_constant || lanes == 0)
      return;

    for (const Combination &argument : arguments[k])
      combine(argument);
    term.integrand.evaluate(
      {sites.data(),
       lanes,
       n_points,
       tabulator.points.data(),
       pass.items.faces ? tabulator.normals.data() : nullptr,
       argument_rows[k].data(),
       rows,
       term.name.c_str()});

    // Only a finite number times zero is zero.
    ChunkRow check{};
    for (unsigned int row = 0; row < n_rows; ++row)
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        check.lane[lane] += 0. * rows[row].lane[lane];
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      for (unsigned int row = 0; check.lane[lane] != 0 && row < n_rows; ++row)
        {
          Point<dim> point;
          for (unsigned int d = 0; d < dim; ++d)
            point[d] =
              tabulator.points[d * n_points + row % n_points].lane[lane];
          AssertThrow(
            std::isfinite(rows[row].lane[lane]),
            ExcMessage(
              "The " + term.name + " is " + describe(rows[row].lane[lane]) +
              " at " + describe(point) + ". Check its definition" +
              (arguments[k].empty() ? "" : " and its fields") + " there."));
        }
  }



  template <int dim>
  void
  Integrator<dim>::change_basis(const typename Form::Block &block)
  {
    // A product of matrices is a contraction with unit weights.
    const unsigned int n    = block.n_rows;
    ChunkRow *const    rows = &block_rows[block.first_row];
    const ChunkRow    *basis =
      tabulator.tables[block.test_table].basis_in_span.data();
    const auto multiply = [&](const ChunkRow *transposed,
                              const ChunkRow *second,
                              const bool      is_symmetric,
                              ChunkRow       *product) {
      const TableProduct factors{transposed, second, {one.data(), 0}};
      stages.contract(
        {&factors, 1, n, n, block.n_columns, is_symmetric, false, product});
    };

    scratch.resize(n * n);
    if (block.is_symmetric)
      {
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < i; ++j)
            rows[j * n + i] = rows[i * n + j];
        multiply(rows, basis, false, scratch.data());
      }
    else
      std::copy_n(rows, n, scratch.begin());
    multiply(basis, scratch.data(), block.is_symmetric, rows);
  }



  template <int dim>
  void
  Integrator<dim>::contract(const unsigned int b)
  {
    const auto     &block = form.blocks[b];
    const BlockJob &job   = jobs[b];
    if (job.moments)
      stages.integrate_by_moments(tabulator.cells_on(0), *job.moments);
    if (job.products.empty())
      return;
    stages.contract({job.products.data(),
                     static_cast<unsigned int>(job.products.size()),
                     n_points,
                     block.n_rows,
                     block.n_columns,
                     block.is_symmetric,
                     job.moments.has_value(),
                     &block_rows[block.first_row]});
    if (!tabulator.tables[block.test_table].basis_in_span.empty())
      change_basis(block);
  }



  template <int dim>
  typename Integrator<dim>::Outcome
  Integrator<dim>::integrate(const Chunk &chunk)
  {
    const bool is_boundary = pass.items.faces && pass.items.n_sides() == 1;
    LaneMask   lanes       = is_boundary ? 0 : chunk.lanes();
    for (unsigned int k = 0; k < form.evaluations.size(); ++k)
      {
        lanes_of_terms[k] = 0;
        for (unsigned int lane = 0; lane < chunk.size; ++lane)
          lanes_of_terms[k] |=
            LaneMask(
              pass.items.has_term(chunk.items[lane], *form.evaluations[k].term))
            << lane;
        lanes |= lanes_of_terms[k];
      }
    if (lanes == 0)
      return {0, 0};

    LaneMask failed = tabulator.tabulate(chunk) & lanes;
    evaluate_features(chunk);
    if (needs_sites)
      describe_sites(chunk, lanes & ~failed);
    for (unsigned int k = 0; k < form.evaluations.size(); ++k)
      evaluate(k, lanes_of_terms[k] & ~failed);
    for (const Combination &weight : weights)
      combine(weight);
    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      {
        contract(b);
        if (dim == 3 && jobs[b].moments)
          failed |= tabulator.ill_conditioned_lanes() & lanes;
      }
    return {lanes & ~failed, failed};
  }



  template <int dim>
  ChunkLoop<dim>::ChunkLoop(const Pass<dim> &pass, Take take)
    : pass(pass)
    , take(std::move(take))
    , integrator(pass, pass.integration.has_kernels())
  {}



  template <int dim>
  void
  ChunkLoop<dim>::flush()
  {
    const auto run = [this](Integrator<dim> &chosen) {
      std::fill(chunk.items.begin() + chunk.size,
                chunk.items.end(),
                chunk.items[0]);
      const auto [done, failed] = chosen.integrate(chunk);
      take(chunk, done, chosen.rows());
      chunk.size = 0;
      for_each_lane(failed, [this](const unsigned int lane) {
        chunk.items[chunk.size++] = chunk.items[lane];
      });
    };
    if (chunk.size > 0)
      run(integrator);
    if (chunk.size > 0)
      run(fallback ? *fallback : fallback.emplace(pass, false));
  }



  template class Integrator<2>;
  template class Integrator<3>;
  template class ChunkLoop<2>;
  template class ChunkLoop<3>;
} // namespace ncfe::internal
