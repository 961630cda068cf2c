#include <ncfe/base/collective.h>

#include <cstring>

#include "condensation.h"

namespace ncfe::internal
{
  void
  eliminate_last(std::vector<ChunkRow> &rows,
                 const unsigned int     n,
                 const unsigned int     n_kept)
  {
    for (unsigned int i = n; i-- > n_kept;)
      {
        ChunkRow *const own = &rows[packed_index(i, 0)];
        for (double &pivot : own[i].lane)
          pivot = pivot > 0 ? 1 / pivot : 0;
        for (unsigned int j = i; j-- > 0;)
          {
            ChunkRow factor;
            for (unsigned int lane = 0; lane < chunk_size; ++lane)
              factor.lane[lane] = own[j].lane[lane] * own[i].lane[lane];
            for (unsigned int k = 0; k <= j; ++k)
              for (unsigned int lane = 0; lane < chunk_size; ++lane)
                rows[packed_index(j, k)].lane[lane] -=
                  factor.lane[lane] * own[k].lane[lane];
            own[j] = factor;
          }
      }
  }



  bool
  Condensation::is_possible(const CellDoFs &dofs, const unsigned int n_kept)
  {
    LevelVector is_master = dofs.numbering.make_vector();
    for (unsigned int k = 0; k < dofs.n_combinations(); ++k)
      dofs.for_each_term(dofs.numbering.size() + k,
                         [&](const unsigned int entry, double) {
                           is_master.local_element(entry) = 1;
                         });
    is_master.compress(VectorOperation::add);

    bool are_free = true;
    for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
      for (unsigned int i = n_kept; i < dofs.dofs_per_cell; ++i)
        are_free &= dofs.is_free(dofs.slots_of(cell)[i]) &&
                    is_master.local_element(dofs.slots_of(cell)[i]) == 0;
    return on_all_ranks(are_free, is_master.get_mpi_communicator());
  }



  Condensation::Condensation(const LevelMatrix &matrix,
                             const unsigned int n_kept)
    : dofs(matrix.dofs)
    , n_kept(n_kept)
  {
    const unsigned int     n = dofs->dofs_per_cell;
    PackedMatrices<double> kept(dofs->n_cells(), n_kept);
    std::vector<ChunkRow>  rows(matrix.matrices.n_entries);
    factors.resize(dofs->n_cells() * (rows.size() - kept.n_entries));
    double *factor = factors.data();
    for (std::size_t first = 0; first < dofs->n_cells(); first += chunk_size)
      {
        std::memcpy(rows.data(),
                    matrix.matrices.of(first),
                    rows.size() * sizeof(ChunkRow));
        eliminate_last(rows, n, n_kept);
        std::memcpy(kept.of(first),
                    rows.data(),
                    kept.n_entries * sizeof(ChunkRow));
        for (unsigned int lane = 0;
             lane < chunk_size && first + lane < dofs->n_cells();
             ++lane)
          for (unsigned int k = kept.n_entries; k < rows.size(); ++k)
            *factor++ = rows[k].lane[lane];
      }
    condensed =
      std::make_shared<LevelMatrix>(std::make_shared<CellDoFs>(*dofs, n_kept),
                                    std::move(kept));
  }



  void
  Condensation::eliminate(LevelVector &rhs) const
  {
    rhs.zero_out_ghost_values();
    double *const      r      = rhs.begin();
    const double      *factor = factors.data() + factors.size();
    const unsigned int n      = dofs->dofs_per_cell;
    for (std::size_t cell = dofs->n_cells(); cell-- > 0;)
      for (unsigned int i = n; i-- > n_kept;)
        {
          const unsigned int *const slots = dofs->slots_of(cell);
          const double              load  = -r[slots[i]];
          factor -= i + 1;
#pragma GCC unroll 4
          for (unsigned int j = 0; j < i; ++j)
            dofs->add(slots[j], factor[j] * load, r);
        }
    rhs.compress(VectorOperation::add);
  }



  void
  Condensation::substitute(LevelVector &solution, const LevelVector &rhs) const
  {
    solution.update_ghost_values();
    double *const      x      = solution.begin();
    const double      *factor = factors.data();
    const unsigned int n      = dofs->dofs_per_cell;
    for (std::size_t cell = 0; cell < dofs->n_cells(); ++cell)
      for (unsigned int i = n_kept; i < n; factor += ++i)
        {
          const unsigned int *const slots = dofs->slots_of(cell);
          double                    sum   = factor[i] * rhs.begin()[slots[i]];
#pragma GCC unroll 4
          for (unsigned int j = 0; j < i; ++j)
            sum -= factor[j] * dofs->read(slots[j], x);
          x[slots[i]] = sum;
        }
    solution.zero_out_ghost_values();
  }
} // namespace ncfe::internal
