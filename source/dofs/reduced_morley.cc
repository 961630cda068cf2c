#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/reduced_morley.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/grid/cell_geometry.h>

namespace ncfe
{
  FullMatrix<double>
  cubic_coefficients(const Triangulation<2>::cell_iterator &cell)
  {
    using namespace ncfe::internal;
    const CellGeometry<2> geometry =
      GeometryReader<2>(linear_mapping<2>())(cell);
    const QuadMorleyKernel::Basis<double> basis({}, geometry.multilinear());
    const auto                            x        = basis.axes.jets_at<1>({});
    const unsigned int                    reversed = reversed_edges(cell);

    FullMatrix<double> rows(2, 8);
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double scale =
          std::sqrt(12 * internal::measure_of<2>(cell)) *
          MultilinearCell<2>::dot(x[d].gradient, x[d].gradient);
        for (unsigned int i = 0; i < 8; ++i)
          rows(d, i) = ((reversed << 4) & (1u << i) ? -scale : scale) *
                       basis.coefficients[i][6 + d];
      }
    return rows;
  }



#ifdef NCFE_WITH_EPETRA
  void
  make_reduced_morley_constraints(const DoFHandler<2>             &dof_handler,
                                  const AffineConstraints<double> &constraints,
                                  TrilinosWrappers::SparseMatrix  &B,
                                  TrilinosWrappers::MPI::Vector   &g)
  {
    internal::require_morley(dof_handler, "The reduced Morley space");
    const MPI_Comm communicator = internal::communicator_of(dof_handler);

    struct Row
    {
      std::vector<types::global_dof_index> columns;
      std::vector<double>                  values;
      double                               rhs = 0;

      void
      add(const types::global_dof_index column, const double value)
      {
        columns.push_back(column);
        values.push_back(value);
      }
    };
    std::vector<Row> rows;

    internal::throw_on_all_ranks(communicator, [&]() {
      AssertThrow(constraints.n_constraints() == 0 || constraints.is_closed(),
                  ExcMessage("Call close() on the constraints first."));
      std::vector<types::global_dof_index> dofs(8);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            const FullMatrix<double> local = cubic_coefficients(cell);
            for (unsigned int d = 0; d < 2; ++d)
              {
                Row &row = rows.emplace_back();
                for (unsigned int i = 0; i < dofs.size(); ++i)
                  if (const auto *line =
                        constraints.get_constraint_entries(dofs[i]))
                    {
                      row.rhs -=
                        local(d, i) * constraints.get_inhomogeneity(dofs[i]);
                      for (const auto &[master, weight] : *line)
                        row.add(master, weight * local(d, i));
                    }
                  else
                    row.add(dofs[i], local(d, i));
              }
          }
    });

    const IndexSet owned = Utilities::MPI::create_ascending_partitioning(
      communicator,
      rows.size())[Utilities::MPI::this_mpi_process(communicator)];
    DynamicSparsityPattern pattern(owned.size(), dof_handler.n_dofs(), owned);
    for (std::size_t k = 0; k < rows.size(); ++k)
      pattern.add_entries(owned.nth_index_in_set(k),
                          rows[k].columns.begin(),
                          rows[k].columns.end());

    B.reinit(owned, dof_handler.locally_owned_dofs(), pattern, communicator);
    g.reinit(owned, communicator);
    for (std::size_t k = 0; k < rows.size(); ++k)
      {
        B.add(owned.nth_index_in_set(k), rows[k].columns, rows[k].values);
        g.begin()[k] = rows[k].rhs;
      }
    B.compress(VectorOperation::add);
  }
#endif
} // namespace ncfe
