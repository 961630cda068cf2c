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



  template <typename Number>
  Chebyshev<Number>::Chebyshev(const LevelMatrix<Number> &matrix,
                               const Settings             settings)
    : matrix(matrix)
    , inverse_diagonal(matrix.dominant_diagonal(true))
    , threads(inverse_diagonal.locally_owned_size() / entries_per_item)
  {
    for (Number &entry : inverse_diagonal)
      entry = entry > 0 ? 1 / entry : 0;
    for (const unsigned int entry : matrix.unused_entries)
      inverse_diagonal.local_element(entry) = 0;

    // With the dominant diagonal no eigenvalue exceeds one.
    const double largest = settings.estimates ?
                             std::min(1., 1.1 * estimate_largest_eigenvalue()) :
                             1;

    for (unsigned int k = 0; k < settings.degree; ++k)
      steps.push_back({Number((2. * k - 1) / (2 * k + 3)),
                       Number((8. * k + 4) / (2 * k + 3) / largest)});
  }



  template <typename Number>
  template <typename Work>
  void
  Chebyshev<Number>::for_each_entry(const Work &work) const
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



  template <typename Number>
  double
  Chebyshev<Number>::estimate_largest_eigenvalue() const
  {
    // Lanczos's method. The vector next is the diagonal times current.
    GhostedVector<Number> current = matrix.make_vector(), next = current,
                          previous = current;
    const Number *const inverse    = inverse_diagonal.begin();
    std::minstd_rand random(current.get_partitioner()->local_range().first + 1);
    for (std::size_t i = 0; i < next.locally_owned_size(); ++i)
      if (inverse[i] > 0)
        next.local_element(i) =
          (Number(random()) / Number(random.max()) - Number(0.5)) /
          std::sqrt(inverse[i]);

    std::vector<double> diagonal, squares;
    for (double old_norm = 1; diagonal.size() < 8;)
      {
        for_each_entry([inverse, x = current.begin(), r = next.begin()](
                         const std::size_t i) { x[i] = inverse[i] * r[i]; });
        const double square = current * next;
        if (!(square > 1e-6 * old_norm * old_norm))
          return 1;

        // The vectors are not normalized.
        const double ratio =
          diagonal.empty() ? 0 : square / (old_norm * old_norm);
        previous *= Number(-ratio);
        matrix.add_product(previous, 1, current);
        squares.push_back(ratio);
        diagonal.push_back(previous * current / square);
        previous.add(Number(-diagonal.back()), next);
        previous.swap(next);
        old_norm = std::sqrt(square);
      }
    return largest_eigenvalue(diagonal, squares);
  }



  template <typename Number>
  void
  Chebyshev<Number>::take_later_steps(GhostedVector<Number> &solution,
                                      GhostedVector<Number> &residual,
                                      GhostedVector<Number> &update) const
  {
    for (unsigned int k = 1; k < steps.size(); ++k)
      {
        matrix.add_product(residual, -1, update);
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



  template <typename Number>
  void
  Chebyshev<Number>::start(GhostedVector<Number> &solution,
                           GhostedVector<Number> &residual,
                           GhostedVector<Number> &update) const
  {
    for_each_entry([weight  = steps[0].weight,
                    inverse = inverse_diagonal.begin(),
                    x       = solution.begin(),
                    r       = residual.begin(),
                    d       = update.begin()](const std::size_t i) {
      x[i] = d[i] = weight * inverse[i] * r[i];
    });
    take_later_steps(solution, residual, update);
    matrix.add_product(residual, -1, update);
  }



  template <typename Number>
  void
  Chebyshev<Number>::resume(GhostedVector<Number> &solution,
                            GhostedVector<Number> &residual,
                            GhostedVector<Number> &update) const
  {
    matrix.add_product(residual, -1, update);
    for_each_entry([weight  = steps[0].weight,
                    inverse = inverse_diagonal.begin(),
                    x       = solution.begin(),
                    r       = residual.begin(),
                    d       = update.begin()](const std::size_t i) {
      const Number next = weight * inverse[i] * r[i];
      x[i] += d[i] + next;
      d[i] = next;
    });
    take_later_steps(solution, residual, update);
  }



  template class Chebyshev<float>;
  template class Chebyshev<double>;
} // namespace ncfe::internal
