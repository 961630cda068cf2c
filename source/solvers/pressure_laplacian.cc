#include "matrix_rows.h"
#include "pressure_laplacian.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The rows of $B^T$ for the velocity, and the identity for the pressure.
     */
    SubspaceBasis
    pressure_gradients(const TrilinosWrappers::SparseMatrix &matrix,
                       const std::vector<PressureEntry>     &pressures)
    {
      const Epetra_CrsMatrix &source = matrix.trilinos_matrix();
      SubspaceBasis           basis{
        Unknowns(pressures.size(), matrix.get_mpi_communicator()), {}, true};

      // Each pressure's number, plus one.
      std::vector<double> names(source.NumMyRows());
      for (unsigned int k = 0; k < pressures.size(); ++k)
        names[pressures[k].row] = basis.unknowns.global(k) + 1.;
      const std::vector<double> names_of_columns = by_column(source, names);
      const auto                add = [&](const double name, const double a) {
        if (name > 0 && a != 0)
          basis.rows.add(basis.unknowns.local(
                           static_cast<types::global_dof_index>(name - 1)),
                         a);
      };

      for (int row = 0; row < source.NumMyRows(); ++row)
        {
          if (names[row] > 0)
            add(names[row], 1);
          else
            for_each_in_row(source, row, [&](const int column, const double a) {
              add(names_of_columns[column], a);
            });
          basis.rows.end_row();
        }
      return basis;
    }



    SubspaceBasis
    constants_of_groups(const std::vector<PressureEntry> &pressures,
                        const MPI_Comm                   &communicator)
    {
      const auto    begins = std::mem_fn(&PressureEntry::begins_group);
      SubspaceBasis basis{
        Unknowns(std::count_if(pressures.begin(), pressures.end(), begins),
                 communicator),
        {},
        true};
      unsigned int n_groups = 0;
      for (const PressureEntry &entry : pressures)
        {
          n_groups += entry.begins_group;
          basis.rows.add(n_groups - 1, entry.constant);
          basis.rows.end_row();
        }
      return basis;
    }
  } // namespace



  SubspaceCorrection
  invert_pressure_laplacian(const TrilinosWrappers::SparseMatrix &matrix,
                            const ArrayView<const double>        &masses,
                            const std::vector<PressureEntry>     &pressures)
  {
    const MPI_Comm            communicator = matrix.get_mpi_communicator();
    const IndexSet            owned = matrix.locally_owned_range_indices();
    std::vector<double>       weights(masses.size());
    std::vector<unsigned int> selected(masses.size(),
                                       numbers::invalid_unsigned_int);
    for (unsigned int row = 0; row < masses.size(); ++row)
      weights[row] = masses[row] > 0 ? 1 / masses[row] : 0;
    for (unsigned int k = 0; k < pressures.size(); ++k)
      {
        const auto dof             = owned.nth_index_in_set(pressures[k].row);
        weights[pressures[k].row]  = std::abs(matrix.el(dof, dof));
        selected[pressures[k].row] = k;
      }

    SparseRows diagonal, selection;
    for (unsigned int row = 0; row < masses.size(); ++row)
      {
        diagonal.add(row, weights[row]);
        diagonal.end_row();
        if (selected[row] != numbers::invalid_unsigned_int)
          selection.add(selected[row], 1);
        selection.end_row();
      }
    SparseLevel laplacian(diagonal,
                          *Unknowns(masses.size(), communicator).make_layout(),
                          pressure_gradients(matrix, pressures));
    laplacian.prolongation = std::move(selection);

    std::vector<SubspaceBasis> given = {
      constants_of_groups(pressures, communicator)};
    if (given[0].unknowns.n_global() == laplacian.layout->size())
      given.clear();
    return {std::move(laplacian), 2000, given};
  }
} // namespace ncfe::internal
