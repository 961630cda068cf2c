#include <random>

#include "chebyshev.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * So many take about as long as a cell does in a ThreadPlan.
     */
    constexpr std::size_t entries_per_item = 16;

    /**
     * The largest eigenvalue of a symmetric tridiagonal matrix, if it is in
     * (0, 1). It is where the shifted matrix becomes definite.
     */
    double
    largest_eigenvalue(const std::vector<double> &diagonal,
                       const std::vector<double> &squares_beside)
    {
      double low = 0, high = 1;
      while (high - low > 1e-3)
        {
          const double shift = (low + high) / 2;
          double       pivot = 1;
          for (unsigned int k = 0; k < diagonal.size() && pivot > 0; ++k)
            pivot = shift - diagonal[k] - squares_beside[k] / pivot;
          (pivot > 0 ? high : low) = shift;
        }
      return high;
    }
  } // namespace



  Chebyshev::Chebyshev(std::shared_ptr<const LevelMatrix> matrix,
                       const Settings                     settings)
    : exact(std::move(matrix))
    , product(exact->product)
    , inverse_diagonal(exact->dominant_diagonal(true))
    , threads(inverse_diagonal.locally_owned_size() / entries_per_item)
  {
    for (double &entry : inverse_diagonal)
      entry = entry > 0 ? 1 / entry : 0;
    for (const unsigned int entry : exact->unused_entries)
      inverse_diagonal.local_element(entry) = 0;

    // With the dominant diagonal no eigenvalue exceeds one. The higher the
    // degree, the more harm a missed one does.
    const double largest = settings.estimates ?
                             std::min(1.,
                                      1.1 * estimate_largest_eigenvalue(
                                              std::max(8u, settings.degree))) :
                             1;

    for (unsigned int k = 0; k < settings.degree; ++k)
      steps.push_back(
        {(2. * k - 1) / (2 * k + 3), (8. * k + 4) / (2 * k + 3) / largest});
  }



  void
  Chebyshev::round_matrix(const double scale)
  {
    rounded.emplace(exact->matrices, scale_of_rounded = scale);
    exact.reset();
  }



  void
  Chebyshev::subtract_product(LevelVector       &residual,
                              const LevelVector &update) const
  {
    if (rounded)
      product.add(residual, -1 / scale_of_rounded, *rounded, update);
    else
      product.add(residual, -1, exact->matrices, update);
  }



  template <typename Work>
  void
  Chebyshev::for_each_entry(const Work &work) const
  {
    const std::size_t size = inverse_diagonal.locally_owned_size();
    threads.run([&](const unsigned int part,
                    const std::size_t  begin,
                    const std::size_t  end) {
      const Work        own = work;
      const std::size_t last =
        part + 1 < threads.n_parts() ? entries_per_item * end : size;
#pragma GCC ivdep
      for (std::size_t i = entries_per_item * begin; i < last; ++i)
        own(i);
    });
  }



  double
  Chebyshev::estimate_largest_eigenvalue(const unsigned int n_steps) const
  {
    // Lanczos's method. The vector next is the diagonal times current.
    LevelVector current = exact->make_vector(), next = current,
                previous        = current;
    const double *const inverse = inverse_diagonal.begin();
    std::minstd_rand random(current.get_partitioner()->local_range().first + 1);
    for (std::size_t i = 0; i < next.locally_owned_size(); ++i)
      if (inverse[i] > 0)
        next.local_element(i) =
          (double(random()) / double(random.max()) - 0.5) /
          std::sqrt(inverse[i]);

    std::vector<double> diagonal, squares;
    for (double old_norm = 1; diagonal.size() < n_steps;)
      {
        for_each_entry([inverse, x = current.begin(), r = next.begin()](
                         const std::size_t i) { x[i] = inverse[i] * r[i]; });
        const double square = current * next;
        if (!(square > 1e-12 * old_norm * old_norm))
          return 1;

        // The vectors are not normalized.
        const double ratio =
          diagonal.empty() ? 0 : square / (old_norm * old_norm);
        previous *= -ratio;
        product.add(previous, 1, exact->matrices, current);
        squares.push_back(ratio);
        diagonal.push_back(previous * current / square);
        previous.add(-diagonal.back(), next);
        previous.swap(next);
        old_norm = std::sqrt(square);
      }
    return largest_eigenvalue(diagonal, squares);
  }



  void
  Chebyshev::take_later_steps(LevelVector &solution,
                              LevelVector &residual,
                              LevelVector &update) const
  {
    for (unsigned int k = 1; k < steps.size(); ++k)
      {
        subtract_product(residual, update);
        for_each_entry([step    = steps[k],
                        inverse = inverse_diagonal.begin(),
                        x       = solution.begin(),
                        r       = residual.begin(),
                        d       = update.begin()](const std::size_t i) {
          d[i] = step.momentum * d[i] + step.weight * inverse[i] * r[i];
          x[i] += d[i];
        });
      }
  }



  void
  Chebyshev::start(LevelVector &solution,
                   LevelVector &residual,
                   LevelVector &update) const
  {
    for_each_entry([weight  = steps[0].weight,
                    inverse = inverse_diagonal.begin(),
                    x       = solution.begin(),
                    r       = residual.begin(),
                    d       = update.begin()](const std::size_t i) {
      x[i] = d[i] = weight * inverse[i] * r[i];
    });
    take_later_steps(solution, residual, update);
    subtract_product(residual, update);
  }



  void
  Chebyshev::resume(LevelVector &solution,
                    LevelVector &residual,
                    LevelVector &update) const
  {
    subtract_product(residual, update);
    for_each_entry([weight  = steps[0].weight,
                    inverse = inverse_diagonal.begin(),
                    x       = solution.begin(),
                    r       = residual.begin(),
                    d       = update.begin()](const std::size_t i) {
      const double next = weight * inverse[i] * r[i];
      x[i] += d[i] + next;
      d[i] = next;
    });
    take_later_steps(solution, residual, update);
  }
} // namespace ncfe::internal
