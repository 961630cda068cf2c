#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include "round_surface.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Minimizes a sum of squares of linear functions.
     */
    class LeastSquares
    {
    public:
      void
      add(const std::vector<double> &row, const double value)
      {
        if (matrix.empty())
          {
            matrix.reinit(row.size(), row.size());
            solution.resize(row.size());
          }
        for (unsigned int i = 0; i < row.size(); ++i)
          {
            solution[i] += row[i] * value;
            for (unsigned int j = 0; j < row.size(); ++j)
              matrix(i, j) += row[i] * row[j];
          }
      }

      /**
       * False if the minimum is not unique. The rows' entries must be of size
       * one.
       */
      bool
      solve()
      {
        const double size = matrix(0, 0);
        for (unsigned int p = 0; p < solution.size(); ++p)
          {
            if (!(matrix(p, p) > 1e-12 * size))
              return false;
            for (unsigned int i = 0; i < solution.size(); ++i)
              if (const double factor = -matrix(i, p) / matrix(p, p); i != p)
                {
                  matrix.add_row(i, factor, p);
                  solution[i] += factor * solution[p];
                }
          }
        for (unsigned int i = 0; i < solution.size(); ++i)
          solution[i] /= matrix(i, i);
        return true;
      }

      std::vector<double> solution;

    private:
      FullMatrix<double> matrix;
    };

    template <int dim>
    std::vector<Tensor<1, dim>>
    directions_across(const Tensor<1, dim> &axis)
    {
      std::vector<Tensor<1, dim>> directions;
      for (unsigned int d = 0; d < dim; ++d)
        {
          Tensor<1, dim> direction =
            Point<dim>::unit_vector(d) - axis[d] * axis;
          for (const Tensor<1, dim> &known : directions)
            direction -= (direction * known) * known;
          if (direction.norm() > 0.5)
            directions.push_back(direction / direction.norm());
        }
      return directions;
    }
  } // namespace



  template <int dim>
  std::optional<RoundSurface<dim>>
  fit_round_surface(const std::vector<Point<dim>>   &points,
                    const std::optional<Point<dim>> &center,
                    const Tensor<1, dim>            &axis)
  {
    const auto        n = static_cast<double>(points.size());
    RoundSurface<dim> fit{points[0], axis, 0};
    double            size = 0;
    for (const Point<dim> &point : points)
      {
        fit.center += (point - points[0]) / n;
        size = std::max(size, point.distance(points[0]));
      }
    fit.center = center.value_or(fit.center);

    // The square of the distance is linear in the shift of the center, and to
    // first order in the tilt of the axis.
    const bool is_cylinder = axis.norm() > 0;
    for (unsigned int step = 0; step < (is_cylinder ? 20 : 1); ++step)
      {
        const auto          across = directions_across(fit.axis);
        LeastSquares        problem;
        std::vector<double> row;
        for (const Point<dim> &point : points)
          {
            const Tensor<1, dim> ray = fit.ray_to(point) / size;
            row.assign(1, 1.);
            for (const Tensor<1, dim> &direction : across)
              {
                if (!center)
                  row.push_back(2 * ray * direction);
                if (is_cylinder)
                  row.push_back(2 * ray * direction *
                                ((point - fit.center) * fit.axis) / size);
              }
            problem.add(row, ray.norm_square());
          }
        if (!problem.solve())
          return {};

        auto next = problem.solution.begin() + 1;
        for (const Tensor<1, dim> &direction : across)
          {
            if (!center)
              fit.center += size * *next++ * direction;
            if (is_cylinder)
              fit.axis += *next++ * direction;
          }
        if (is_cylinder)
          fit.axis /= fit.axis.norm();
      }
    for (const Point<dim> &point : points)
      fit.radius += fit.ray_to(point).norm() / n;
    return fit;
  }



  template std::optional<RoundSurface<2>>
  fit_round_surface(const std::vector<Point<2>> &,
                    const std::optional<Point<2>> &,
                    const Tensor<1, 2> &);
  template std::optional<RoundSurface<3>>
  fit_round_surface(const std::vector<Point<3>> &,
                    const std::optional<Point<3>> &,
                    const Tensor<1, 3> &);
} // namespace ncfe::internal
