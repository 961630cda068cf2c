#ifndef ncfe_source_numerics_averaged_map_h
#define ncfe_source_numerics_averaged_map_h

#include "../assembly/local_dofs.h"

namespace ncfe::internal
{
  /**
   * A linear map between two distributed sets of DoFs. Any rank may propose a
   * formula for any row, and the row is the average of those. It acts on the
   * owned entries of vectors. All ranks must make each call.
   */
  class AveragedMap
  {
  public:
    using DoF = types::global_dof_index;

    struct Entry
    {
      DoF    row, column;
      double value;
    };

    struct Proposals
    {
      /// Each row as often as it was proposed, with or without entries.
      std::vector<DoF>   rows;
      std::vector<Entry> entries;
    };

    AveragedMap(Proposals       proposals,
                const IndexSet &owned_rows,
                const IndexSet &owned_columns,
                const MPI_Comm &communicator);

    void
    vmult_add(std::vector<double>       &rows,
              const std::vector<double> &columns) const;

    void
    Tvmult_add(std::vector<double>       &columns,
               const std::vector<double> &rows) const;

    /**
     * For each owned row, whether it was proposed.
     */
    std::vector<bool> has_row;

    /**
     * Whether no rank proposed a row.
     */
    bool is_zero;

  private:
    struct LocalEntry
    {
      /// The row and the column.
      std::array<unsigned int, 2> index;
      double                      value;
    };

    void
    apply(const unsigned int         to,
          std::vector<double>       &result,
          const std::vector<double> &source) const;

    std::vector<LocalEntry> entries;

    /// For the rows and the columns.
    mutable std::array<LocalDoFs::WorkVector, 2> work;
  };
} // namespace ncfe::internal

#endif
