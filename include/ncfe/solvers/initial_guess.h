#ifndef ncfe_solvers_initial_guess_h
#define ncfe_solvers_initial_guess_h

#include <deque>
#include <vector>

namespace ncfe
{
  /**
   * Improves the start of an iterative solver in a sequence of systems whose
   * solutions change smoothly, as in time steps. It adds that combination of
   * the last solutions which leaves the least residual:
   * @code
   * guess.improve(matrix, solution, rhs);
   * solver.solve(matrix, solution, rhs, preconditioner);
   * guess.remember(solution);
   * @endcode
   * That is at least as good as an extrapolation of any order through them, and
   * costs one product with the matrix for each. The vectors have no ghost
   * entries, and all the same DoFs.
   *
   * P. F. Fischer: Projection techniques for iterative solution of Ax = b with
   * successive right-hand sides. Comput. Methods Appl. Mech. Engrg. 163 (1998).
   */
  template <typename VectorType>
  class InitialGuess
  {
  public:
    explicit InitialGuess(const unsigned int n_solutions = 8)
      : n_solutions(n_solutions)
    {}

    void
    remember(const VectorType &solution)
    {
      // Differences keep the digits in which the solutions differ.
      VectorType higher(solution);
      for (VectorType &difference : differences)
        {
          difference.swap(higher);
          higher.sadd(-1, 1, difference);
        }
      if (differences.size() < n_solutions)
        differences.push_back(higher);
    }

    template <typename MatrixType>
    void
    improve(const MatrixType &matrix,
            VectorType       &x,
            const VectorType &rhs) const
    {
      VectorType residual(x);
      matrix.vmult(residual, x);
      residual.sadd(-1, 1, rhs);

      // The images are orthonormal.
      std::vector<VectorType> directions, images;
      directions.reserve(differences.size());
      images.reserve(differences.size());
      for (const VectorType &difference : differences)
        {
          VectorType &direction = directions.emplace_back(difference),
                     &image     = images.emplace_back(difference);
          matrix.vmult(image, direction);
          const double size = image.l2_norm();
          for (unsigned int k = 0; k + 1 < images.size(); ++k)
            {
              const double overlap = image * images[k];
              image.add(-overlap, images[k]);
              direction.add(-overlap, directions[k]);
            }
          const double rest = image.l2_norm();
          if (!(rest > 1e-8 * size))
            return;
          image /= rest;
          direction /= rest;
          const double weight = residual * image;
          x.add(weight, direction);
          residual.add(-weight, image);
        }
    }

  private:
    unsigned int n_solutions;

    /// The last solution, and its backward differences of rising order.
    std::deque<VectorType> differences;
  };
} // namespace ncfe

#endif
