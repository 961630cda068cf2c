#ifndef ncfe_source_kernels_cell_products_h
#define ncfe_source_kernels_cell_products_h

#include <ncfe/kernels/chunk.h>
#include <ncfe/kernels/instruction_set.h>

#include <cstddef>

namespace ncfe::internal
{
  /**
   * An entry in the lower triangle of all cell matrices, and the place of the
   * first one that has the same values.
   */
  struct ListedEntry
  {
    unsigned int column, place;
  };

  /**
   * Adds a multiple of the product of a sum of cell matrices with a vector.
   */
  struct ProductJob
  {
    /// See CellDoFs.
    const unsigned int *slots;
    unsigned int        dofs_per_cell, n_entries;
    std::size_t         n_cells;

    /// For each chunk, whether it is full and all its slots are entries.
    const unsigned char *is_plain;

    double        factor;
    const double *source;
    double       *result;

    /// For the slots from #n_entries on. The results are not added, but set.
    const double *combined_source;
    double       *combined_result;

    /// If set, the entries that are not zero, and where each row's start. A row
    /// ends with its diagonal.
    const ListedEntry  *entries;
    const unsigned int *row_starts;
  };

  /**
   * Each takes the values of PackedMatrices, and a range of chunks.
   */
  struct CellProducts
  {
    void (*of_floats)(const ProductJob &,
                      const float *,
                      std::size_t,
                      std::size_t);
    void (*of_doubles)(const ProductJob &,
                       const double *,
                       std::size_t,
                       std::size_t);
  };

  /**
   * As compiled_stages().
   */
  template <InstructionSet instruction_set>
  const CellProducts &
  compiled_products();
} // namespace ncfe::internal

#endif
