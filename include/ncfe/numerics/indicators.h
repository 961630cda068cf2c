#ifndef ncfe_numerics_indicators_h
#define ncfe_numerics_indicators_h

#include <ncfe/base/config.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/vector.h>

#include <numeric>

// What the error estimators share.

namespace ncfe::internal
{
  /**
   * Takes the roots of the cells' @p squares, and returns that of their sum.
   */
  inline double
  write_indicators(const std::vector<double> &squares,
                   const MPI_Comm            &communicator,
                   Vector<float>             &indicators)
  {
    const double total =
      Utilities::MPI::sum(std::accumulate(squares.begin(), squares.end(), 0.),
                          communicator);
    AssertThrow(std::isfinite(total),
                ExcMessage("The error estimate is not finite. Check the "
                           "solution and the boundary data."));
    indicators.reinit(squares.size());
    std::transform(squares.begin(),
                   squares.end(),
                   indicators.begin(),
                   [](const double square) {
                     return static_cast<float>(std::sqrt(square));
                   });
    return std::sqrt(total);
  }
} // namespace ncfe::internal

#endif
