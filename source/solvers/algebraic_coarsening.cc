#include "sparse_level.h"

// An unknown *depends* on those to which it has a large negative coupling. The
// *coarse* unknowns stay, and the *fine* ones are interpolated from the coarse
// ones on which they depend. Each rank chooses its own.

namespace ncfe::internal
{
  namespace
  {
    class Splitting
    {
    public:
      explicit Splitting(const SparseLevel &level)
        : matrix(level.matrix)
        , n_owned(matrix.size())
        , thresholds(n_owned)
        , is_coarse(n_owned + level.layout->n_ghost_indices())
        , marks(is_coarse.size(), numbers::invalid_unsigned_int)
      {
        for (unsigned int i = 0; i < n_owned; ++i)
          {
            find_threshold(i);
            bool depends = false, has_source = false;
            for_each_strong(i, [&](const unsigned int j) {
              depends = true;
              has_source |= is_coarse[j];
            });
            is_coarse[i] = depends && !has_source;
          }
        for (unsigned int i = 0; i < n_owned; ++i)
          if (!is_coarse[i])
            give_common_sources(i);
      }

      bool
      is_strong(const unsigned int i, const double entry) const
      {
        return entry < thresholds[i];
      }

      template <typename Work>
      void
      for_each_strong(const unsigned int i, const Work &work) const
      {
        matrix.for_each(i, [&](const unsigned int j, const double entry) {
          if (is_strong(i, entry) && j != i)
            work(j);
        });
      }

      const SparseRows         &matrix;
      const unsigned int        n_owned;
      LargeArray<double>        thresholds;
      std::vector<std::uint8_t> is_coarse;

    private:
      void
      find_threshold(const unsigned int i)
      {
        double least = 0, diagonal = 0;
        matrix.for_each(i, [&](const unsigned int j, const double entry) {
          diagonal += j == i ? entry : 0;
          least = std::min(least, entry);
        });

        // On stretched bilinear cells, the corners have over a quarter of the
        // largest coupling. The smoother alone serves a dominant diagonal.
        thresholds[i] = -least > 1e-2 * diagonal ?
                          0.3 * least :
                          std::numeric_limits<double>::lowest();
      }

      /**
       * A fine unknown on which @p i depends heavily must share a coarse one
       * with it.
       */
      void
      give_common_sources(const unsigned int i)
      {
        for_each_strong(i, [&](const unsigned int j) {
          if (is_coarse[j])
            marks[j] = i;
        });
        std::optional<unsigned int> added;
        matrix.for_each(i, [&](const unsigned int k, const double entry) {
          if (k >= n_owned || is_coarse[k] || is_coarse[i] ||
              entry >= 2 * thresholds[i])
            return;
          bool shares = false;
          for_each_strong(k, [&](const unsigned int j) {
            shares |= marks[j] == i;
          });
          if (shares)
            return;
          is_coarse[i] = added.has_value();
          added        = k;
          marks[k]     = i;
        });
        if (added && !is_coarse[i])
          is_coarse[*added] = true;
      }

      LargeArray<unsigned int> marks;
    };



    /**
     * Each row of the matrix is solved for its unknown. There a fine unknown on
     * which it depends counts as a mean of the coarse ones that they share, and
     * any other as the unknown itself.
     */
    class Interpolation
    {
    public:
      explicit Interpolation(const Splitting &splitting)
        : splitting(splitting)
        , places(splitting.is_coarse.size(), absent)
      {}

      const std::vector<std::pair<unsigned int, double>> &
      weights_of(const unsigned int i)
      {
        const SparseRows &matrix = splitting.matrix;
        weights.clear();
        splitting.for_each_strong(i, [&](const unsigned int j) {
          if (!splitting.is_coarse[j])
            return;
          places[j] = weights.size();
          weights.emplace_back(j, 0.);
        });

        double diagonal = 0, total = 0, kept = 0, least = 0;
        matrix.for_each(i, [&](const unsigned int k, const double entry) {
          if (places[k] != absent)
            weights[places[k]].second += entry;
          else if (k == i || k >= splitting.n_owned ||
                   !splitting.is_strong(i, entry) || !distribute(k, entry))
            diagonal += entry;
        });
        for (const auto &[j, weight] : weights)
          {
            places[j] = absent;
            total += weight;
            least = std::min(least, weight);
          }

        // Small weights would widen the coarse rows, and gain little.
        weights.erase(std::remove_if(weights.begin(),
                                     weights.end(),
                                     [&](const auto &weight) {
                                       return weight.second > 0.4 * least;
                                     }),
                      weights.end());
        for (const auto &weight : weights)
          kept += weight.second;

        // They would sum to more than one where the constants are not smooth.
        for (auto &weight : weights)
          weight.second *= -total / std::max(diagonal, -total) / kept;
        return weights;
      }

    private:
      bool
      distribute(const unsigned int k, const double coupling)
      {
        shared.clear();
        double sum = 0;
        splitting.matrix.for_each(k, [&](const auto j, const double entry) {
          if (places[j] == absent || entry >= 0)
            return;
          shared.emplace_back(places[j], entry);
          sum += entry;
        });
        for (const auto &[place, entry] : shared)
          weights[place].second += coupling * (entry / sum);
        return !shared.empty();
      }

      static constexpr unsigned int absent = numbers::invalid_unsigned_int;

      const Splitting                             &splitting;
      LargeArray<unsigned int>                     places;
      std::vector<std::pair<unsigned int, double>> weights, shared;
    };
  } // namespace



  SubspaceBasis
  coarsen_algebraically(const SparseLevel &level)
  {
    Splitting   splitting(level);
    auto       &is_coarse = splitting.is_coarse;
    LevelVector marks(level.layout);
    std::copy_n(is_coarse.begin(), splitting.n_owned, marks.begin());
    CoarseUnknowns coarse(marks);
    for (unsigned int i = splitting.n_owned; i < is_coarse.size(); ++i)
      is_coarse[i] = coarse.contain(i);

    Interpolation interpolation(splitting);
    SparseRows   &rows = coarse.basis.rows;
    for (unsigned int i = 0; i < splitting.n_owned; ++i)
      {
        if (is_coarse[i])
          rows.add(coarse.column_of(i), 1);
        else
          for (const auto &[j, weight] : interpolation.weights_of(i))
            rows.add(coarse.column_of(j), weight);
        rows.end_row();
      }
    return std::move(coarse.basis);
  }
} // namespace ncfe::internal
