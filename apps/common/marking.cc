#include <deal.II/base/mpi.h>

#include <numeric>

#include "marking.h"

namespace ncfe::apps
{
  template <int dim>
  void
  flag_largest(const Vector<float> &indicators,
               const double         fraction,
               Triangulation<dim>  &triangulation)
  {
    // The squares are sorted into narrow bins. Unlike with GridRefinement,
    // cells that are equal by symmetry then share their fate, and the mesh does
    // not depend on the number of ranks.
    constexpr int steps_per_octave = 256, n_bins = 64 * steps_per_octave;
    const double  largest =
      Utilities::MPI::max(double(indicators.linfty_norm()), MPI_COMM_WORLD);
    const auto bin_of = [&](const float indicator) {
      return indicator >= largest ?
               0 :
               int(
                 std::min(n_bins - 1.,
                          0.37 + 2 * steps_per_octave *
                                   std::log2(largest / (indicator + 1e-300))));
    };

    std::vector<double> shares(n_bins);
    for (const float indicator : indicators)
      shares[bin_of(indicator)] += 1. * indicator * indicator;
    Utilities::MPI::sum(shares, MPI_COMM_WORLD, shares);
    std::partial_sum(shares.begin(), shares.end(), shares.begin());
    const auto last_bin =
      std::lower_bound(shares.begin(), shares.end(), fraction * shares.back()) -
      shares.begin();

    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() &&
          bin_of(indicators[cell->active_cell_index()]) <= last_bin)
        cell->set_refine_flag();
  }



  template void
  flag_largest(const Vector<float> &, double, Triangulation<2> &);
  template void
  flag_largest(const Vector<float> &, double, Triangulation<3> &);
} // namespace ncfe::apps
