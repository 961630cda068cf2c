#include <deal.II/base/mpi.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/numerics/marking.h>

#include <numeric>

namespace ncfe
{
  template <int dim>
  void
  flag_largest(const Vector<float> &indicators,
               const double         fraction,
               Triangulation<dim>  &triangulation)
  {
    AssertThrow(indicators.size() == triangulation.n_active_cells() &&
                  fraction >= 0 && fraction <= 1,
                ExcMessage("Give one indicator per active cell, and a fraction "
                           "between 0 and 1."));

    // The squares are sorted into narrow bins. Unlike with GridRefinement,
    // cells that are equal by symmetry then share their fate, and the mesh does
    // not depend on the number of ranks.
    constexpr int steps_per_octave = 256, n_bins = 64 * steps_per_octave;
    const double largest = Utilities::MPI::max(double(indicators.linfty_norm()),
                                               communicator_of(triangulation));
    const auto   bin_of  = [&](const float indicator) {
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
    Utilities::MPI::sum(shares, communicator_of(triangulation), shares);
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
} // namespace ncfe
