#include <ncfe/base/messages.h>

#include "shortcuts.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * If the arguments are consecutive features, they need no copy.
     */
    template <int dim>
    std::optional<unsigned int>
    first_of_plain_features(
      const std::vector<typename LoweredForm<dim>::Polynomial> &arguments)
    {
      if (arguments.empty())
        return {};
      const unsigned int first = arguments[0].begin()->first.second;
      for (unsigned int k = 0; k < arguments.size(); ++k)
        if (arguments[k] != typename LoweredForm<dim>::Polynomial{
                              {{LoweredForm<dim>::none, first + k}, 1.}})
          return {};
      return first;
    }
  } // namespace



  template <int dim>
  Integrator<dim>::Integrator(const Pass<dim> &pass, const Path path)
    : pass(pass)
    , form(pass.form)
    , stages(pass.integration.stages)
    , laplacians(laplacians_by_moments(pass, path))
    , tabulator(pass.integration,
                pass.items,
                request_tables(pass, laplacians),
                path)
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
        auto &bound = arguments.emplace_back();
        if (const auto first =
              first_of_plain_features<dim>(evaluation.arguments))
          {
            argument_rows.push_back(&features[*first * n_points]);
            continue;
          }
        ChunkRow *series =
          more_rows.emplace_back((evaluation.arguments.size() + 1) * n_points)
            .data();
        argument_rows.push_back(series);
        for (const auto &argument : evaluation.arguments)
          bound.push_back(
            bind(argument, false, std::exchange(series, series + n_points)));
      }
    bind_blocks();
    share_products();
    for (auto *list : {&jobs, &shared_jobs})
      for (BlockJob &job : *list)
        {
          // They are sorted by the test derivative.
          auto &products = job.products;
          for (std::size_t p = products.size(); p-- > 1;)
            if (products[p - 1].test == products[p].test)
              products[p - 1].n_followers = products[p].n_followers + 1;
          job.contraction.products   = products.data();
          job.contraction.n_products = products.size();
        }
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
                                     more_rows.emplace_back(n_points).data(),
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

    std::vector<ChunkRow> &ones = more_rows.emplace_back(n_points, one[0]);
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
        ChunkRow *const rows = &block_rows[block.first_row];
        job.contraction      = {nullptr,
                                0,
                                n_points,
                                block.n_rows,
                                block.n_columns,
                                block.is_symmetric,
                           job.moments ? rows : nullptr,
                                rows};
      }
  }



  template <int dim>
  void
  Integrator<dim>::share_products()
  {
    std::map<std::pair<unsigned int, unsigned int>, std::vector<BlockJob *>>
      by_tables;
    for (unsigned int b = 0; b < jobs.size(); ++b)
      if (jobs[b].products.size() > 2 && !jobs[b].moments)
        by_tables[{form.blocks[b].test_table, form.blocks[b].trial_table}]
          .push_back(&jobs[b]);

    const auto remove =
      [](BlockJob &job, const bool if_present, const BlockJob &other) {
        const auto goes = [&](const TableProduct &a) {
          return if_present ==
                 std::any_of(other.products.begin(),
                             other.products.end(),
                             [&](const TableProduct &b) {
                               return a.test == b.test && a.trial == b.trial &&
                                      a.weight.rows == b.weight.rows;
                             });
        };
        job.products.erase(std::remove_if(job.products.begin(),
                                          job.products.end(),
                                          goes),
                           job.products.end());
      };
    for (const auto &[tables, users] : by_tables)
      {
        BlockJob shared = *users[0];
        for (const BlockJob *user : users)
          {
            remove(shared, false, *user);
            shared.contraction.is_symmetric &= user->contraction.is_symmetric;
          }
        if (users.size() < 2 || shared.products.size() < 2)
          continue;

        ContractionJob &sum = shared.contraction;
        sum.block = more_rows.emplace_back(sum.n_rows * sum.n_columns).data();
        for (BlockJob *user : users)
          {
            remove(*user, true, shared);
            user->contraction.start = sum.block;
          }
        shared_jobs.push_back(shared);
      }
  }



  template <int dim>
  void
  Integrator<dim>::gather_dofs(const Chunk                    &chunk,
                               const typename Form::Functions &functions)
  {
    const FieldValues &field  = *pass.fields.at(functions.field);
    const CellDoFs    &dofs   = *field.dofs;
    const double      *values = field.values.begin();
    const unsigned int side   = form.tables[functions.table].side,
                       n      = functions.cell_dofs.size();
    dof_rows.resize(n);
    if (const auto &correction = functions.correction)
      {
        for (unsigned int f = 0; f < n; ++f)
          for (unsigned int lane = 0; lane < chunk_size; ++lane)
            {
              double &sum = dof_rows[f].lane[lane] = 0;
              pass.corrections->for_each_term(
                chunk.items[lane],
                f,
                *correction,
                dofs,
                [&](const unsigned int slot, const double weight) {
                  sum += weight * values[dofs.entry_of(slot)];
                });
            }
        return;
      }

    std::array<const unsigned int *, chunk_size> slots{};
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      slots[lane] = dofs.slots_of(pass.items.cell(chunk.items[lane], side));
    if (const std::size_t later =
          pass.items.cell(chunk.items[0], side) + chunk_size;
        n > 0 && later + chunk_size <= dofs.n_cells())
      for (std::size_t cell = later; cell < later + chunk_size; ++cell)
        {
          __builtin_prefetch(dofs.slots_of(cell + chunk_size));
          __builtin_prefetch(values + dofs.entry_of(dofs.slots_of(
                                        cell)[functions.cell_dofs.back()]));
        }
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int lane = 0, dof = functions.cell_dofs[i];
           lane < chunk_size;
           ++lane)
        dof_rows[i].lane[lane] = values[dofs.entry_of(slots[lane][dof])];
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
          gather_dofs(chunk, functions);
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
    term.integrand.evaluate({sites.data(),
                             lanes,
                             n_points,
                             tabulator.points.data(),
                             tabulator.normals.data(),
                             argument_rows[k],
                             rows,
                             term.name.c_str(),
                             tabulator.weights.data()});

    if (stages.are_finite(rows, n_rows))
      return;
    for (unsigned int lane = 0; lane < chunk_size; ++lane)
      for (unsigned int row = 0; row < n_rows; ++row)
        {
          Point<dim> point;
          for (unsigned int d = 0; d < dim; ++d)
            point[d] =
              tabulator.points[d * n_points + row % n_points].lane[lane];
          AssertThrow(
            std::isfinite(rows[row].lane[lane]),
            ExcMessage("The " + term.name + " is " +
                       describe(rows[row].lane[lane]) + " at " +
                       describe(point) + ". Check its definition" +
                       (evaluation.arguments.empty() ? "" : " and its fields") +
                       " there."));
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
        {&factors, 1, n, n, block.n_columns, is_symmetric, nullptr, product});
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
  Integrator<dim>::run(const BlockJob &job)
  {
    if (job.moments)
      stages.integrate_by_moments(tabulator.cells_on(0), *job.moments);
    if (const ContractionJob &sum = job.contraction;
        sum.n_products > 0 || (sum.start && sum.start != sum.block))
      stages.contract(sum);
  }



  template <int dim>
  typename Integrator<dim>::Outcome
  Integrator<dim>::integrate(const Chunk &chunk, const Prefetch &prefetch)
  {
    const bool is_boundary = pass.items.faces && pass.items.n_sides() == 1;
    LaneMask   lanes       = is_boundary ? 0 : chunk.lanes();
    for (unsigned int k = 0; k < form.evaluations.size(); ++k)
      {
        const TermData<dim> &term = *form.evaluations[k].term;
        lanes_of_terms[k]         = chunk.lanes();
        for (unsigned int lane = 0;
             (term.ids || is_boundary) && lane < chunk.size;
             ++lane)
          lanes_of_terms[k] ^=
            LaneMask(!pass.items.has_term(chunk.items[lane], term)) << lane;
        lanes |= lanes_of_terms[k];
      }
    if (lanes == 0)
      return {0, 0};

    // Between the stages, memory fetches what the scatter will need.
    unsigned int n_calls = 0;
    const auto   fetch   = [&]() {
      const unsigned int first = n_calls * lanes_per_fetch;
      ++n_calls;
      if (prefetch && first < chunk.size)
        prefetch(&chunk.items[first],
                 std::min(lanes_per_fetch, chunk.size - first));
    };

    fetch();
    LaneMask failed = tabulator.tabulate(chunk) & lanes;
    fetch();
    evaluate_features(chunk);
    if (needs_sites)
      describe_sites(chunk, lanes & ~failed);
    for (unsigned int k = 0; k < form.evaluations.size(); ++k)
      {
        fetch();
        evaluate(k, lanes_of_terms[k] & ~failed);
      }
    for (const Combination &weight : weights)
      combine(weight);
    for (const BlockJob &job : shared_jobs)
      {
        fetch();
        run(job);
      }
    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      {
        fetch();
        run(jobs[b]);
        if (const auto &block = form.blocks[b];
            !block.products.empty() && !jobs[b].moments &&
            !tabulator.tables[block.test_table].basis_in_span.empty())
          change_basis(block);
        if (jobs[b].moments)
          failed |= tabulator.ill_conditioned_lanes() & lanes;
      }
    lanes_per_fetch = (chunk_size + n_calls - 1) / n_calls;
    return {lanes & ~failed, failed};
  }



  template class Integrator<2>;
  template class Integrator<3>;
} // namespace ncfe::internal
