#include <numeric>

#include "sparse_level.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The energy of a subspace on each cell: a full matrix between the few
     * unknowns that reach it.
     */
    class CellEnergies
    {
    public:
      CellEnergies(const LevelMatrix &level,
                   const SparseRows  &basis,
                   const unsigned int n_unknowns)
        : level(level)
        , basis(basis)
        , places(n_unknowns, absent)
      {
        const std::size_t n_cells = level.dofs->n_cells();
        cells.reserve(n_cells + 1);
        for (std::size_t first = 0; first < n_cells; first += chunk_size)
          {
            // The first cells tell how much room all need.
            if (first == 1024)
              {
                unknowns.reserve(unknowns.size() * (n_cells / 768));
                values.reserve(values.size() * (n_cells / 768));
              }
            bool has_lanes = false;
            for (std::size_t cell = first;
                 cell < std::min(first + chunk_size, n_cells);
                 ++cell)
              {
                const unsigned int count = gather_terms(cell);
                if (usual_terms.empty() && level.dofs->are_free(cell) &&
                    count < 32)
                  make_usual(count);
                if (has_usual_terms())
                  copy_from_lanes(cell, count, std::exchange(has_lanes, true));
                else
                  add_matrix(cell, count);
                cells.emplace_back(unknowns.size(), values.size());
              }
          }
      }

      /**
       * Also has the rows of other ranks' unknowns.
       */
      SparseRows
      sum() const
      {
        // For each unknown, its cells.
        LargeArray<unsigned int> starts(places.size() + 2),
          users(unknowns.size());
        for (const unsigned int unknown : unknowns)
          ++starts[unknown + 2];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (unsigned int c = 0; c + 1 < cells.size(); ++c)
          for (auto k = cells[c].first; k < cells[c + 1].first; ++k)
            users[starts[unknowns[k] + 1]++] = c;

        SparseRows rows;
        rows.reserve(places.size(), values.size());
        RowSum row(places.size());
        for (unsigned int i = 0; i < places.size(); ++i)
          {
            for (unsigned int k = starts[i]; k < starts[i + 1]; ++k)
              {
                const auto *const first = &unknowns[cells[users[k]].first];
                const std::size_t n =
                  cells[users[k] + 1].first - cells[users[k]].first;
                const double *const entries =
                  &values[cells[users[k]].second +
                          n * (std::find(first, first + n, i) - first)];
#pragma GCC unroll 1
                for (unsigned int j = 0; j < n; ++j)
                  row.add(first[j], entries[j]);
              }
            row.append_to(rows);
          }
        return rows;
      }

    private:
      /**
       * Returns the number of the cell's unknowns.
       */
      unsigned int
      gather_terms(const std::size_t cell)
      {
        const CellDoFs   &dofs  = *level.dofs;
        const std::size_t first = unknowns.size();
        terms.clear();
        for (unsigned int i = 0; i < dofs.dofs_per_cell; ++i)
          dofs.for_each_term(
            dofs.slots_of(cell)[i], [&](const auto entry, const double a) {
              basis.for_each(entry, [&](const auto unknown, const double b) {
                if (places[unknown] == absent)
                  {
                    places[unknown] = unknowns.size() - first;
                    unknowns.push_back(unknown);
                  }
                terms.push_back({i, places[unknown], a * b});
              });
            });
        for (std::size_t k = first; k < unknowns.size(); ++k)
          places[unknowns[k]] = absent;
        return unknowns.size() - first;
      }

      void
      make_usual(const unsigned int count)
      {
        usual_terms = terms;
        std::vector<std::vector<double>> functions(
          count, std::vector<double>(level.matrices.size));
        for (const auto [i, place, weight] : terms)
          functions[place][i] += weight;
        for (unsigned int k = 0; k < count; ++k)
          for (unsigned int l = 0; l <= k; ++l)
            usual_map.add_product(functions[k], functions[l]);
        lanes.resize(packed_index(count, 0));
      }

      /**
       * A common sign does not matter.
       */
      bool
      has_usual_terms() const
      {
        if (terms.empty() || terms.size() != usual_terms.size())
          return false;
        const double sign =
          terms[0].weight * usual_terms[0].weight < 0 ? -1 : 1;
        return std::equal(terms.begin(),
                          terms.end(),
                          usual_terms.begin(),
                          [sign](const Term &a, const Term &b) {
                            return a.i == b.i && a.place == b.place &&
                                   a.weight == sign * b.weight;
                          });
      }

      void
      copy_from_lanes(const std::size_t  cell,
                      const unsigned int count,
                      const bool         are_current)
      {
        const unsigned int lane = cell % chunk_size;
        if (!are_current)
          {
            std::fill(lanes.begin(), lanes.end(), ChunkRow());
            usual_map.add_to(lanes[0].lane, level.matrices.of(cell - lane));
          }
        for (unsigned int k = 0; k < count; ++k)
#pragma GCC unroll 1
          for (unsigned int l = 0; l < count; ++l)
            values.push_back(lanes[packed_index(k, l)].lane[lane]);
      }

      void
      add_matrix(const std::size_t cell, const unsigned int count)
      {
        const unsigned int n     = level.matrices.size;
        const double      *entry = level.matrices.of(cell);
        square.resize(n * n);
        for (unsigned int i = 0; i < n && count > 0; ++i)
#pragma GCC unroll 1
          for (unsigned int j = 0; j <= i; ++j, entry += chunk_size)
            square[i * n + j] = square[j * n + i] = *entry;

        products.assign(count * n, 0.);
        for (const auto [i, place, weight] : terms)
#pragma GCC unroll 1
          for (unsigned int j = 0; j < n; ++j)
            products[place * n + j] += weight * square[i * n + j];
        values.resize(values.size() + count * count);
        double *const matrix = values.data() + cells.back().second;
        for (const auto [i, place, weight] : terms)
#pragma GCC unroll 1
          for (unsigned int k = 0; k < count; ++k)
            matrix[place * count + k] += weight * products[k * n + i];
      }

      static constexpr unsigned int absent = numbers::invalid_unsigned_int;

      const LevelMatrix &level;
      const SparseRows  &basis;

      /// Where each cell starts among the #unknowns and the #values.
      LargeArray<std::pair<std::size_t, std::size_t>> cells = {{0, 0}};
      LargeArray<unsigned int>                        unknowns, places;
      LargeArray<double>                              values;

      /**
       * The share in the cell's DoF #i of its unknown at a #place.
       */
      struct Term
      {
        unsigned int i, place;
        double       weight;
      };
      std::vector<Term>   terms;
      std::vector<double> square, products;

      /// Most cells have the same terms, and are done a chunk at a time.
      std::vector<Term>     usual_terms;
      EntryMap              usual_map;
      std::vector<ChunkRow> lanes;
    };
  } // namespace



  CoarseUnknowns::CoarseUnknowns(LevelVector marks)
    : basis{Unknowns(std::count_if(marks.begin(),
                                   marks.end(),
                                   [](const double mark) { return mark > 0; }),
                     marks.get_mpi_communicator()),
            {},
            false}
  {
    names.swap(marks);
    unsigned int next = 0;
    for (double &name : names)
      name = name > 0 ? basis.unknowns.global(next++) + 1. : 0;
    names.update_ghost_values();
    basis.rows.reserve(names.locally_owned_size(),
                       3 * std::size_t(names.locally_owned_size()));
  }



  SubspaceBasis
  select_entries(const LevelVector &marks)
  {
    CoarseUnknowns chosen(marks);
    for (unsigned int entry = 0; entry < marks.locally_owned_size(); ++entry)
      {
        if (chosen.contain(entry))
          chosen.basis.rows.add(chosen.column_of(entry), 1);
        chosen.basis.rows.end_row();
      }
    return std::move(chosen.basis);
  }



  SparseLevel::SparseLevel(const LevelMatrix &finer, SubspaceBasis basis)
    : prolongation(std::move(basis.rows))
    , may_be_dependent(basis.may_be_dependent)
  {
    const LocalDoFs &numbering = finer.dofs->numbering;
    basis.unknowns.append_ghost_rows(prolongation, numbering.get_partitioner());
    matrix = CellEnergies(finer, prolongation, basis.unknowns.n_local()).sum();
    prolongation.keep_first(numbering.n_owned());
    layout = basis.unknowns.finish(matrix, prolongation);
  }



  SparseLevel::SparseLevel(const SparseRows                  &finer,
                           const Utilities::MPI::Partitioner &finer_layout,
                           SubspaceBasis                      basis)
    : prolongation(std::move(basis.rows))
    , may_be_dependent(basis.may_be_dependent)
  {
    basis.unknowns.append_ghost_rows(prolongation, finer_layout);
    const unsigned int n_fine    = finer_layout.locally_owned_size(),
                       n_coarse  = basis.unknowns.n_local();
    const SparseRows restriction = transpose(prolongation, n_fine, n_coarse);

    matrix.reserve(n_coarse, finer.values.size());
    RowSum restricted(prolongation.size()), product(n_coarse);
    for (unsigned int row = 0; row < n_coarse; ++row)
      {
        restriction.for_each(row, [&](const auto i, const double weight) {
          finer.for_each(i, [&](const auto j, const double entry) {
            restricted.add(j, weight * entry);
          });
        });
        restricted.drain([&](const unsigned int j, const double entry) {
          prolongation.for_each(j, [&](const auto column, const double weight) {
            product.add(column, entry * weight);
          });
        });
        product.append_to(matrix);
      }
    prolongation.keep_first(n_fine);
    layout = basis.unknowns.finish(matrix, prolongation);
  }
} // namespace ncfe::internal
