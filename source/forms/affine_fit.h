#ifndef ncfe_source_forms_affine_fit_h
#define ncfe_source_forms_affine_fit_h

#include <ncfe/base/config.h>

#include <deal.II/base/point.h>

#include <ncfe/kernels/chunk.h>

#include <vector>

namespace ncfe::internal
{
  /**
   * Fits affine functions to values at the quadrature points of a face.
   */
  template <int dim>
  struct AffineFit
  {
    /**
     * Takes one lane of a chunk; see ChunkSites.
     */
    void
    reinit(const unsigned int    n_points,
           const ChunkRow *const point_rows,
           const ChunkRow *const normal_rows,
           const ChunkRow *const weight_rows,
           const unsigned int    lane)
    {
      AssertThrow(n_points >= dim,
                  ExcMessage(
                    "A gradient cannot be fitted to so few points on a "
                    "face. Set a face rule with two per direction."));
      points.resize(n_points);
      weights.resize(n_points);
      slopes.resize(n_points);

      Tensor<1, dim> offset;
      normal = 0;
      area   = 0;
      for (unsigned int q = 0; q < n_points; ++q)
        {
          area += weights[q] = weight_rows[q].lane[lane];
          for (unsigned int d = 0; d < dim; ++d)
            {
              points[q][d] = point_rows[d * n_points + q].lane[lane];
              normal[d] +=
                weights[q] * normal_rows[d * n_points + q].lane[lane];
            }
          offset += weights[q] * (points[q] - points[0]);
        }
      normal /= normal.norm();
      centroid = points[0] + offset / area;

      Tensor<2, dim> moments;
      for (unsigned int q = 0; q < n_points; ++q)
        {
          Tensor<1, dim> along = points[q] - centroid;
          along -= (along * normal) * normal;
          slopes[q] = weights[q] * along;
          moments += outer_product(slopes[q], along);
        }
      const Tensor<2, dim> inverse =
        invert(moments + trace(moments) * outer_product(normal, normal));
      for (Tensor<1, dim> &slope : slopes)
        slope = inverse * slope;
    }

    std::vector<Point<dim>> points;
    std::vector<double>     weights;

    /// The share of each point's value in the fit's gradient.
    std::vector<Tensor<1, dim>> slopes;

    Point<dim>     centroid;
    Tensor<1, dim> normal;
    double         area = 0;
  };
} // namespace ncfe::internal

#endif
