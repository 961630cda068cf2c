#ifndef ncfe_source_kernels_reconstruct_h
#define ncfe_source_kernels_reconstruct_h

#include "tabulate.h"

// The tables of Operators::reconstruction(), whose header has the mathematics.

namespace ncfe::internal
{
  /**
   * The area element of a face times its normal, which is affine in the
   * reference coordinates. It points along the one across the face.
   */
  template <int dim, typename Number>
  struct FaceNormal
  {
    using Vector = std::array<Number, dim>;

    FaceNormal() = default;

    FaceNormal(const MultilinearCell<dim, Number> &cell, const unsigned int f)
      : across(f / 2)
      , side(f % 2 ? 1. : -1.)
    {
      std::array<double, dim> middle{};
      middle[across] = side;
      center         = cell.jacobian(middle).scaled_normal(2 * across + 1);
      for (unsigned int m = 0; m < dim; ++m)
        {
          auto xi = middle;
          xi[m] += m != across;
          slopes[m] = cell.jacobian(xi).scaled_normal(2 * across + 1);
          for (unsigned int c = 0; c < dim; ++c)
            slopes[m][c] -= center[c];
        }
    }

    /**
     * The field on the reference cell that has component @p c as its flux
     * density here, none on the other faces, and a constant divergence.
     */
    Vector
    field(const unsigned int c, const std::array<double, dim> &xi) const
    {
      Vector result;
      Number density = center[c];
      for (unsigned int m = 0; m < dim; ++m)
        {
          density += xi[m] * slopes[m][c];
          result[m] = (side * (1 - xi[m] * xi[m]) / 4) * slopes[m][c];
        }
      result[across] = ((1 + side * xi[across]) / 2) * density;
      return result;
    }

    /**
     * A brick's function of a vertex has no mean on the face, but a flux if
     * that is no parallelogram. The column c of the result is the mean that
     * has the flux of component c.
     */
    SmallMatrix<dim, Number>
    equivalent_mean(const unsigned int vertex) const
    {
      const Number scale =
        (((vertex >> across) & 1) == (side > 0) ? 1. / 12 : 0.) /
        MultilinearCell<dim, Number>::dot(center, center);
      SmallMatrix<dim, Number> mean;
      for (unsigned int c = 0; c < dim; ++c)
        {
          Number moment(0.);
          for (unsigned int m = 0; m < dim; ++m)
            moment += ((vertex >> m) & 1 ? 1. : -1.) * slopes[m][c];
          for (unsigned int k = 0; k < dim; ++k)
            mean.entry[k][c] = scale * moment * center[k];
        }
      return mean;
    }

    unsigned int            across = 0;
    double                  side   = 0;
    Vector                  center{};
    std::array<Vector, dim> slopes{};
  };



  /**
   * An edge $X(s) = M + sT + (1-s^2)d$ with $s\in[-1,1]$, and on it the
   * functions of FE_PiecewiseP2.
   */
  template <typename Number>
  struct QuadraticEdge
  {
    using Vector = std::array<Number, 2>;

    QuadraticEdge() = default;

    QuadraticEdge(const MultilinearCell<2, Number> &cell,
                  const unsigned int                f,
                  const Vector                     &offset)
      : face_no(f)
      , offset(offset)
    {
      const unsigned int across = 1 << (f / 2);
      const double       side   = f % 2 ? 1. : -1.;
      for (unsigned int d = 0; d < 2; ++d)
        {
          middle[d] = side * cell.coefficient(across)[d];
          tangent[d] =
            cell.coefficient(3 - across)[d] + side * cell.coefficient(3)[d];
        }
    }

    unsigned int
    vertex(const unsigned int end) const
    {
      return face_no < 2 ? face_no + 2 * end : 2 * (face_no - 2) + end;
    }

    /**
     * From the mean of the cell's vertices.
     */
    Number
    point(const double s, const unsigned int d) const
    {
      return middle[d] + s * tangent[d] + (1 - s * s) * offset[d];
    }

    /**
     * The derivative of $X$, turned clockwise.
     */
    Number
    normal(const double s, const unsigned int d) const
    {
      return (d == 0 ? 1. : -1.) * (tangent[1 - d] - (2 * s) * offset[1 - d]);
    }

    /**
     * The mean, the slope and the second derivative of a shape function. The
     * bubble counts as zero, since it vanishes at both Gauss points.
     */
    std::array<double, 3>
    trace(const unsigned int i) const
    {
      using Triple = std::array<double, 3>;
      return i == vertex(0)   ? Triple{{1. / 6, -0.5, 1.}} :
             i == vertex(1)   ? Triple{{1. / 6, 0.5, 1.}} :
             i == 4 + face_no ? Triple{{2. / 3, 0., -2.}} :
                                Triple{};
    }

    /**
     * The mean and the slope of its product with a component of the normal().
     */
    Vector
    flux(const unsigned int i, const unsigned int c) const
    {
      const auto   v        = trace(i);
      const Number constant = normal(0, c), linear = normal(1, c) - constant;
      return {{v[0] * constant + (v[1] / 3) * linear,
               v[1] * constant + v[0] * linear}};
    }

    unsigned int face_no = 0;
    Vector       middle{}, tangent{}, offset{};
  };



  /**
   * Adds what gives a linear pressure the load on a cell's own function.
   */
  template <int dim, typename Batch>
  void
  subtract_divergence_moments(
    const Batch                                        &batch,
    const MultilinearCell<dim, typename Batch::Number> &cell,
    const unsigned int                                  n_points,
    const ReconstructionJob                            &job)
  {
    using Number         = typename Batch::Number;
    const unsigned int n = job.n_functions;
    Number             volume(0.);
    for (unsigned int q = 0; q < n_points; ++q)
      volume += batch.load(job.weights[q]);
    const Number scale = 1. / volume;

    for (unsigned int k = 0; k < dim; ++k)
      for (unsigned int c = 0; c < dim; ++c)
        for (unsigned int i = 0; i < n; ++i)
          {
            Number moment(0.);
            for (unsigned int q = 0; q < n_points; ++q)
              moment += batch.load(job.weights[q]) *
                        batch.load(job.gradients[c][n * q + i]) *
                        (batch.load(job.points[k * n_points + q]) -
                         cell.coefficient(0)[k]);
            for (unsigned int q = 0; q < n_points; ++q)
              {
                ChunkRow &row = job.tables[c * dim + k][n * q + i];
                batch.store(batch.load(row) - scale * moment, row);
              }
          }
  }

  template <int dim, typename Batch>
  void
  reconstruct_from_means(const ChunkCells &cells, const ReconstructionJob &job)
  {
    using Number                   = typename Batch::Number;
    using Vector                   = std::array<Number, dim>;
    constexpr unsigned int n_faces = 2 * dim;
    const unsigned int     n = job.n_functions, first = job.first_mean;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto cell = load_cell<dim>(batch, cells);
        std::array<FaceNormal<dim, Number>, n_faces> normals;
        for (unsigned int f = 0; f < n_faces; ++f)
          normals[f] = {cell, f};

        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            const auto xi       = cells.points[q].reference_point<dim>();
            const auto straight = cell.jacobian(xi);
            auto       piola    = straight;
            for (unsigned int k = 0; job.jacobians && k < dim * dim; ++k)
              piola.entry[k / dim][k % dim] =
                batch.load(job.jacobians[k * cells.n_points + q]);
            const Number scale = 1. / piola.determinant();

            for (unsigned int c = 0; c < dim; ++c)
              {
                // The faces share what their fields lack of a constant.
                std::array<Vector, n_faces> fields;
                Vector                      lack;
                for (unsigned int m = 0; m < dim; ++m)
                  lack[m] = straight.cofactor(c, m);
                for (unsigned int f = 0; f < n_faces; ++f)
                  {
                    fields[f] = normals[f].field(c, xi);
                    for (unsigned int m = 0; m < dim; ++m)
                      lack[m] -= fields[f][m];
                  }
                for (unsigned int f = 0; f < n_faces; ++f)
                  {
                    for (unsigned int m = 0; m < dim; ++m)
                      fields[f][m] += (1. / n_faces) * lack[m];
                    const Vector image = piola.times(fields[f]);
                    for (unsigned int k = 0; k < dim; ++k)
                      batch.store(scale * image[k],
                                  job.tables[c * dim + k][n * q + first + f]);
                  }
                for (unsigned int k = 0; k < dim; ++k)
                  for (unsigned int i = 0; i < n; ++i)
                    if (i - first >= n_faces)
                      batch.store(Number(0.),
                                  job.tables[c * dim + k][n * q + i]);
              }
          }

        for (unsigned int v = 0; v < first; ++v)
          for (unsigned int m = 0; m < dim; ++m)
            {
              const unsigned int f    = 2 * m + ((v >> m) & 1);
              const auto         mean = normals[f].equivalent_mean(v);
              for (unsigned int q = 0; q < cells.n_points; ++q)
                for (unsigned int t = 0; t < dim * dim; ++t)
                  {
                    Number sum = batch.load(job.tables[t][n * q + v]);
                    for (unsigned int l = 0; l < dim; ++l)
                      sum +=
                        mean.entry[l][t / dim] *
                        batch.load(
                          job.tables[l * dim + t % dim][n * q + first + f]);
                    batch.store(sum, job.tables[t][n * q + v]);
                  }
            }
        if (job.gradients[0])
          subtract_divergence_moments<dim>(batch, cell, cells.n_points, job);
      }
  }



  /**
   * The reconstruction of FE_PiecewiseP2 on a batch of cells.
   */
  template <typename Batch>
  class PiecewiseReconstruction
  {
  public:
    PiecewiseReconstruction(const Batch             &batch,
                            const ChunkCells        &cells,
                            const ReconstructionJob &job)
      : batch(batch)
      , job(job)
      , n_points(cells.n_points)
    {
      const auto cell = load_cell<2>(batch, cells);
      origin          = cell.coefficient(0);

      SmallMatrix<3, Number> mass{};
      for (auto &row : mass.entry)
        row.fill(Number(0.));
      for (unsigned int q = 0; q < n_points; ++q)
        {
          const Triple x = monomials(q);
          for (unsigned int k = 0; k < 9; ++k)
            mass.entry[k / 3][k % 3] +=
              batch.load(job.weights[q]) * x[k / 3] * x[k % 3];
        }
      inverse_mass = mass.inverse();

      for (unsigned int f = 0; f < 4; ++f)
        {
          edges[f] = {cell,
                      f,
                      {{batch.load(job.edge_offsets[2 * f]),
                        batch.load(job.edge_offsets[2 * f + 1])}}};
          integrate_radial_fields(f);
        }
    }

    /**
     * For the function @p i in the component @p c.
     */
    void
    write(const unsigned int i, const unsigned int c) const
    {
      const Triple divergence = project_divergence(i, c);
      const auto   psi        = stream_function(i, c, divergence);
      for (unsigned int q = 0; q < n_points; ++q)
        {
          const Triple x = monomials(q);
          const Number radial =
            0.5 * divergence[0] +
            (1. / 3) * (divergence[1] * x[1] + divergence[2] * x[2]);
          std::array<Number, 2> value = {{radial * x[1], radial * x[2]}};
          for (unsigned int k = 1; k < 8; ++k)
            {
              value[0] += psi[k] * batch.load(job.gradients[1][n * q + k]);
              value[1] -= psi[k] * batch.load(job.gradients[0][n * q + k]);
            }
          for (unsigned int k = 0; k < 2; ++k)
            batch.store(value[k], job.tables[2 * c + k][n * q + i]);
        }
    }

    static constexpr unsigned int n = 9;

  private:
    using Number = typename Batch::Number;
    using Triple = std::array<Number, 3>;

    Triple
    monomials(const unsigned int q) const
    {
      return {{Number(1.),
               batch.load(job.points[q]) - origin[0],
               batch.load(job.points[n_points + q]) - origin[1]}};
    }

    void
    integrate_radial_fields(const unsigned int f)
    {
      constexpr double root = 0.7745966692414834;
      means[f].fill(Number(0.));
      slopes[f].fill(Number(0.));
      for (const double s : {-root, 0., root})
        {
          const Number x = edges[f].point(s, 0), y = edges[f].point(s, 1);
          const Number flux =
            (s == 0 ? 4. / 9 : 5. / 18) *
            (x * edges[f].normal(s, 0) + y * edges[f].normal(s, 1));
          const Triple shares = {
            {0.5 * flux, (1. / 3) * flux * x, (1. / 3) * flux * y}};
          for (unsigned int m = 0; m < 3; ++m)
            {
              means[f][m] += shares[m];
              slopes[f][m] += (3 * s) * shares[m];
            }
        }
    }

    Triple
    project_divergence(const unsigned int i, const unsigned int c) const
    {
      Triple moments;
      moments.fill(Number(0.));
      for (unsigned int q = 0; q < n_points; ++q)
        {
          const Triple x     = monomials(q);
          const Number share = batch.load(job.weights[q]) *
                               batch.load(job.gradients[c][n * q + i]);
          for (unsigned int m = 0; m < 3; ++m)
            moments[m] += share * x[m];
        }
      return inverse_mass.times(moments);
    }

    std::array<Number, 8>
    stream_function(const unsigned int i,
                    const unsigned int c,
                    const Triple      &divergence) const
    {
      std::array<Number, 4> rise, slope;
      for (unsigned int f = 0; f < 4; ++f)
        {
          // Half of a coarser edge takes that one's slope.
          const auto flux = edges[f].flux(i, c);
          rise[f]         = 2. * flux[0];
          slope[f]        = flux[1] + edges[f].trace(i)[2] *
                                 batch.load(job.hanging_ends[f]) *
                                 edges[f].normal(0, c);
          for (unsigned int m = 0; m < 3; ++m)
            {
              rise[f] -= 2. * divergence[m] * means[f][m];
              slope[f] -= divergence[m] * slopes[f][m];
            }
        }

      std::array<Number, 8> psi = {
        {Number(0.), rise[2], rise[0], rise[2] + rise[1]}};
      for (unsigned int f = 0; f < 4; ++f)
        psi[4 + f] =
          0.5 * (psi[edges[f].vertex(0)] + psi[edges[f].vertex(1)] - slope[f]);
      return psi;
    }

    const Batch              batch;
    const ReconstructionJob &job;
    const unsigned int       n_points;

    std::array<Number, 2>                origin;
    SmallMatrix<3, Number>               inverse_mass;
    std::array<QuadraticEdge<Number>, 4> edges;

    /// Of the flux through each edge, for the radial fields whose divergences
    /// are the monomials().
    std::array<Triple, 4> means, slopes;
  };

  template <typename Batch>
  void
  reconstruct(const ChunkCells &cells, const ReconstructionJob &job)
  {
    if (job.dim == 3)
      return reconstruct_from_means<3, Batch>(cells, job);
    if (!job.edge_offsets)
      return reconstruct_from_means<2, Batch>(cells, job);
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const PiecewiseReconstruction<Batch> cell(batch, cells, job);
        for (unsigned int k = 0; k < 2 * cell.n; ++k)
          cell.write(k / 2, k % 2);
      }
  }
} // namespace ncfe::internal

#endif
