#ifndef ncfe_source_assembly_packed_matrices_h
#define ncfe_source_assembly_packed_matrices_h

#include <ncfe/kernels/chunk.h>
#include <ncfe/kernels/dense_solve.h>

#include "../base/large_array.h"
#include "../kernels/cell_products.h"

namespace ncfe::internal
{
  /**
   * A symmetric matrix per cell, by packed_index(). The cells of a chunk lie
   * across the lanes, so the entries of one are #chunk_size apart.
   */
  template <typename Number>
  class PackedMatrices
  {
  public:
    /**
     * They start from zero.
     */
    PackedMatrices(const std::size_t n_cells, const unsigned int size)
      : size(size)
      , n_entries(packed_index(size, 0))
      , n_chunks((n_cells + chunk_size - 1) / chunk_size)
      , values(n_chunks * n_entries * chunk_size)
    {}

    PackedMatrices(const PackedMatrices<double> &other, const double factor)
      : PackedMatrices(other.n_chunks * chunk_size, other.size)
    {
      const double *const source = other.of(0);
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = static_cast<Number>(factor * source[k]);
    }

    const Number *
    of(const std::size_t cell) const
    {
      return values.data() + offset_of(cell);
    }

    Number *
    of(const std::size_t cell)
    {
      return values.data() + offset_of(cell);
    }

    /**
     * Takes the result of another's of().
     */
    void
    copy(const std::size_t cell, const Number *const source)
    {
      for (unsigned int k = 0; k < n_entries; ++k)
        of(cell)[k * chunk_size] = source[k * chunk_size];
    }

    Number
    operator()(const std::size_t  cell,
               const unsigned int i,
               const unsigned int j) const
    {
      return of(cell)[packed_index(i, j) * chunk_size];
    }

    /**
     * Notes the entries that are zero on all cells, or equal to another, as in
     * the blocks of a system. The matrices must not change afterwards.
     */
    void
    list_distinct_entries()
    {
      const ChunkRow zeros{};
      const auto     agree = [&](const std::size_t  chunk,
                             const unsigned int k,
                             const unsigned int other) {
        const Number *const rows = of(chunk * chunk_size);
        return std::equal(rows + k * chunk_size,
                          rows + (k + 1) * chunk_size,
                          other == n_entries ? zeros.lane :
                                                   rows + other * chunk_size);
      };

      // One chunk gives the candidates, and the others may rule them out.
      std::vector<unsigned int> places(n_entries, n_entries);
      for (unsigned int k = 0; k < n_entries && n_chunks > 0; ++k)
        if (!agree(n_chunks / 2, k, n_entries))
          for (places[k] = 0;
               places[k] < k && !agree(n_chunks / 2, k, places[k]);)
            ++places[k];
      for (std::size_t chunk = 0; chunk < n_chunks; ++chunk)
        for (unsigned int k = 0; k < n_entries; ++k)
          if (places[k] != k && !agree(chunk, k, places[k]))
            places[k] = k;

      row_starts = {0};
      for (unsigned int i = 0, k = 0; i < size; ++i)
        {
          for (unsigned int j = 0; j <= i; ++j, ++k)
            if (places[k] < n_entries || j == i)
              listed_entries.push_back(
                {j, places[k] < n_entries ? places[k] : k});
          row_starts.push_back(listed_entries.size());
        }
    }

    std::size_t
    memory_consumption() const
    {
      return sizeof(Number) * values.capacity();
    }

    const unsigned int size, n_entries;
    const std::size_t  n_chunks;

    /// See ProductJob. They are empty before list_distinct_entries().
    std::vector<ListedEntry>  listed_entries;
    std::vector<unsigned int> row_starts;

  private:
    std::size_t
    offset_of(const std::size_t cell) const
    {
      return cell / chunk_size * chunk_size * n_entries + cell % chunk_size;
    }

    LargeArray<Number> values;
  };



  /**
   * Some linear combinations of the entries of each cell's matrix.
   */
  class EntryMap
  {
  public:
    /**
     * Appends the one that is $u^TAv$.
     */
    void
    add_product(const std::vector<double> &u, const std::vector<double> &v)
    {
      for (unsigned int i = 0; i < u.size(); ++i)
        for (unsigned int j = 0; j <= i; ++j)
          if (const double weight = u[i] * v[j] + (j < i ? u[j] * v[i] : 0);
              weight != 0)
            terms.emplace_back(packed_index(i, j), weight);
      ends.push_back(terms.size());
    }

    /**
     * Adds to one row per combination, for all cells of a chunk.
     */
    void
    add_to(double *rows, const double *const matrices) const
    {
      std::size_t t = 0;
      for (const std::size_t end : ends)
        {
          ChunkRow sums{};
          for (; t < end; ++t)
            for (unsigned int lane = 0; lane < chunk_size; ++lane)
              sums.lane[lane] +=
                terms[t].second * matrices[terms[t].first * chunk_size + lane];
          for (const double sum : sums.lane)
            *rows++ += sum;
        }
    }

  private:
    std::vector<std::pair<unsigned int, double>> terms;
    std::vector<std::size_t>                     ends;
  };
} // namespace ncfe::internal

#endif
