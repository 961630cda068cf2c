#ifndef ncfe_tests_stock_transfer_h
#define ncfe_tests_stock_transfer_h

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/numerics/solution_transfer.h>

namespace tests
{
  using namespace dealii;

  /**
   * deal.II's own transfers, for serial and for distributed meshes.
   */
#if DEAL_II_VERSION_GTE(9, 7, 0)
  template <int dim>
  using StockSerialTransfer = Legacy::SolutionTransfer<dim>;
  template <int dim, typename VectorType>
  using StockDistributedTransfer = dealii::SolutionTransfer<dim, VectorType>;
#else
  template <int dim>
  using StockSerialTransfer = dealii::SolutionTransfer<dim>;
  template <int dim, typename VectorType>
  using StockDistributedTransfer =
    parallel::distributed::SolutionTransfer<dim, VectorType>;
#endif
} // namespace tests

#endif
