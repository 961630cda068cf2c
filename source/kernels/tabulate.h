#ifndef ncfe_source_kernels_tabulate_h
#define ncfe_source_kernels_tabulate_h

#include "stages.h"

// The stages that know cells and elements, but no weak form. A Batch stands for
// those lanes of a chunk that fit into one SIMD register.

namespace ncfe::internal
{
  template <int dim, typename Batch>
  auto
  load_vertices(const Batch &batch, const ChunkCells &cells)
  {
    typename MultilinearCell<dim, typename Batch::Number>::Vertices vertices;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      for (unsigned int i = 0; i < dim; ++i)
        vertices[v][i] = batch.load(cells.vertices[dim * v + i]);
    return vertices;
  }

  template <int dim, typename Batch>
  MultilinearCell<dim, typename Batch::Number>
  load_cell(const Batch &batch, const ChunkCells &cells)
  {
    return MultilinearCell<dim, typename Batch::Number>(
      load_vertices<dim>(batch, cells));
  }

  /**
   * Holds the coefficients that a Bend refers to.
   */
  template <typename Batch>
  class BendOfBatch
  {
  public:
    using Number = typename Batch::Number;

    Bend<2, Number>
    load(const Batch &batch, const ChunkCells &cells)
    {
      if (!cells.bend)
        return {};
      for (unsigned int k = 0; k < Bend<2>::n_coefficients(cells.bend_degree);
           ++k)
        for (unsigned int d = 0; d < 2; ++d)
          coefficients[k][d] = batch.load(cells.bend[2 * k + d]);
      return {coefficients.data(), cells.bend_degree};
    }

  private:
    std::array<std::array<Number, 2>,
               Bend<2>::n_coefficients(Bend<2>::max_degree)>
      coefficients;
  };

  template <typename Batch, typename Vector>
  void
  store_vector(const Batch       &batch,
               const Vector      &vector,
               ChunkRow *const    series,
               const unsigned int n_points,
               const unsigned int q)
  {
    for (unsigned int d = 0; d < vector.size(); ++d)
      batch.store(vector[d], series[d * n_points + q]);
  }

  /**
   * std::visit would call through a table of shared inline functions, so the
   * alternatives are tried in turn.
   */
  template <std::size_t alternative = 0, typename Work>
  void
  with_kernel(const ElementKernel &element, const Work &work)
  {
    if (const auto *chosen = std::get_if<alternative>(&element))
      work(*chosen);
    else if constexpr (alternative + 1 < std::variant_size_v<ElementKernel>)
      with_kernel<alternative + 1>(element, work);
  }



  /**
   * Stepping from vertex to vertex keeps a point of an axis-parallel face on it
   * exactly. Data such as sqrt(x) may not exist just outside.
   */
  template <std::size_t dim, typename Vertices>
  auto
  point_between(Vertices vertices, const std::array<double, dim> &xi)
  {
    for (unsigned int d = 0, n = vertices.size() / 2; d < dim; ++d, n /= 2)
      for (unsigned int v = 0; v < n; ++v)
        {
          const auto near   = vertices[2 * v + (xi[d] > 0)],
                     far    = vertices[2 * v + (xi[d] <= 0)];
          const double step = (1 - (xi[d] > 0 ? xi[d] : -xi[d])) / 2;
          for (unsigned int i = 0; i < dim; ++i)
            vertices[v][i] = near[i] + step * (far[i] - near[i]);
        }
    return vertices[0];
  }

  template <int dim, typename Batch, typename Cell>
  void
  measure_face(const Batch       &batch,
               const Cell        &cell,
               const ChunkCells  &cells,
               const GeometryJob &job)
  {
    using std::sqrt;
    for (unsigned int q = 0; q < cells.n_points; ++q)
      {
        const auto xi     = cells.points[q].reference_point<dim>();
        auto       normal = cell.jacobian(xi).scaled_normal(job.face_no);
        const auto size   = sqrt(Cell::dot(normal, normal));
        batch.store(cells.points[q].reference_weight * size, job.weights[q]);
        if (!job.real_points)
          continue;
        const auto scale = 1. / size;
        for (auto &entry : normal)
          entry *= scale;
        store_vector(batch, normal, job.normals, cells.n_points, q);
        store_vector(batch,
                     point_between(load_vertices<dim>(batch, cells), xi),
                     job.real_points,
                     cells.n_points,
                     q);
      }
  }

  template <typename Batch, typename Cell>
  void
  measure_triangles(const Batch       &batch,
                    const Cell        &cell,
                    const ChunkCells  &cells,
                    const GeometryJob &job)
  {
    const CrissCrossCell<typename Batch::Number> triangles(cell);
    for (unsigned int q = 0; q < cells.n_points; ++q)
      {
        // The triangles of the reference square have unit area.
        const QuadraturePoint &point = cells.points[q];
        const auto place = locate_in_square(point.reference_point<2>());
        auto       area  = triangles.triangle_area(place.triangle);
        if (point.counts_on_both_sides)
          area += triangles.triangle_area(place.triangle +
                                          (place.lambda[0] > 0 ? 3 : 1));
        batch.store(point.reference_weight * area, job.weights[q]);
        if (job.real_points)
          store_vector(batch,
                       cell.from_midline(triangles.midline_point(place)),
                       job.real_points,
                       cells.n_points,
                       q);
      }
  }

  template <int dim, typename Batch>
  void
  compute_geometry(const ChunkCells &cells, const GeometryJob &job)
  {
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto cell = load_cell<dim>(batch, cells);
        batch.store(cell.regularity(), *job.regularity);
        if (job.measure)
          batch.store(cell.measure(), *job.measure);
        if (!job.weights)
          continue;

        if (job.face_no >= 0)
          measure_face<dim>(batch, cell, cells, job);
        else if (!job.is_criss_cross)
          for (unsigned int q = 0; q < cells.n_points; ++q)
            {
              const auto xi = cells.points[q].reference_point<dim>();
              batch.store(cells.points[q].reference_weight *
                            cell.jacobian(xi).determinant(),
                          job.weights[q]);
              if (job.real_points)
                store_vector(
                  batch, cell.point(xi), job.real_points, cells.n_points, q);
            }
        else if constexpr (dim == 2)
          measure_triangles(batch, cell, cells, job);
      }
  }



  template <typename Batch, typename Kernel>
  void
  place_points(const Kernel       &kernel,
               const ChunkCells   &cells,
               const PlacementJob &job)
  {
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto cell   = load_cell<2>(batch, cells);
        const auto placed = place_rule(*job.rule, kernel, cell);
        batch.store(placed.fault, *job.fault);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            batch.store(placed.weight, job.weights[q]);
            store_vector(
              batch, placed.points[q], cells.placed_points, cells.n_points, q);
            store_vector(batch,
                         cell.from_midline(placed.points[q]),
                         job.real_points,
                         cells.n_points,
                         q);
          }
      }
  }



  /**
   * The job comes by value, since a write to a table could otherwise change it.
   */
  template <typename Batch, int dim, int order>
  void
  store_functions(const Batch                                   &batch,
                  const Jet<dim, order, typename Batch::Number> *phi,
                  const unsigned int                             n,
                  const unsigned int                             first_row,
                  const ShapeJob                                 job)
  {
    if (job.values)
      for (unsigned int i = 0; i < n; ++i)
        batch.store(phi[i].value, job.values[first_row + i]);
    if constexpr (order >= 1)
      if (job.gradients[0])
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int d = 0; d < dim; ++d)
            batch.store(phi[i].gradient[d], job.gradients[d][first_row + i]);
    if constexpr (order == 2)
      if (job.hessians[0])
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int k = 0; k < 3; ++k)
            batch.store(phi[i].hessian[k > 0][k / 2],
                        job.hessians[k][first_row + i]);
  }

  template <typename Batch, typename Kernel>
  void
  tabulate(const Kernel &kernel, const ChunkCells &cells, const ShapeJob job)
  {
    constexpr int dim = dimension_of<Kernel>;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto cell = load_cell<dim>(batch, cells);
        const typename Kernel::template Basis<typename Batch::Number> basis(
          kernel, cell);
        if constexpr (dim == 3)
          batch.store(basis.condition, *job.condition);

        const auto up_to = [&](const auto order) {
          for (unsigned int q = 0; q < cells.n_points; ++q)
            {
              [[maybe_unused]] const auto store = [&](const auto &phi) {
                store_functions(
                  batch, phi.data(), Kernel::n_dofs, Kernel::n_dofs * q, job);
              };
              if constexpr (has_cell_rules<Kernel>)
                if (const ChunkRow *const placed = cells.placed_points)
                  {
                    store(basis.template at_midline_point<1>(
                      {{batch.load(placed[q]),
                        batch.load(placed[cells.n_points + q])}}));
                    continue;
                  }
              const auto xi = cells.points[q].reference_point<dim>();
              if constexpr (is_piecewise<Kernel>)
                basis.template for_each_function<order()>(
                  locate_in_square(xi),
                  [&](const unsigned int i, const auto &phi) {
                    store_functions(
                      batch, &phi, 1, Kernel::n_dofs * q + i, job);
                  });
              else
                store(basis.template evaluate<order()>(xi));
            }
        };
        if constexpr (dim == 3)
          if (!job.gradients[0])
            {
              up_to(std::integral_constant<int, 0>());
              continue;
            }
        constexpr int highest = is_plate_kernel<Kernel> ? 2 : 1;
        up_to(std::integral_constant<int, highest>());
      }
  }

  template <typename Batch>
  void
  tabulate(const HuZhangKernel &kernel,
           const ChunkCells    &cells,
           const ShapeJob       job)
  {
    HuZhangBasis<typename Batch::Number> basis(kernel);
    const unsigned int                   n = basis.size();
    BendOfBatch<Batch>                   bends;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        batch.store(basis.reinit(load_cell<2>(batch, cells),
                                 bends.load(batch, cells)),
                    *job.condition);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          {
            const auto *const span = basis.template evaluate_span<1>(
              cells.points[q].reference_point<2>());
            store_functions(batch,
                            job.basis_in_span ? span : basis.combine(span),
                            n,
                            n * q,
                            job);
          }
        if (job.basis_in_span)
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int k = 0; k < n; ++k)
              batch.store(basis.share(i, k), job.basis_in_span[k * n + i]);
      }
  }



  template <int dim, typename Batch>
  void
  correct_warp(const ChunkCells &cells, const WarpJob &job)
  {
    using Number         = typename Batch::Number;
    const unsigned int n = job.n_functions;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto cell = load_cell<dim>(batch, cells);
        Number     volume(0.);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          volume += batch.load(job.weights[q]);

        for (unsigned int i = 0; i < n; ++i)
          {
            const auto area =
              cell.vector_area(job.faces[i] < 0 ? 0 : job.faces[i]);
            for (unsigned int d = 0; d < dim; ++d)
              {
                const ChunkRow *const gradients = job.gradients[d] + i;
                Number defect = job.faces[i] < 0 ? Number(0.) : area[d];
                for (unsigned int q = 0; q < cells.n_points; ++q)
                  defect -=
                    batch.load(gradients[n * q]) * batch.load(job.weights[q]);
                defect /= volume;
                for (unsigned int q = 0; q < cells.n_points; ++q)
                  batch.store(batch.load(gradients[n * q]) + defect,
                              job.corrected[d][n * q + i]);
              }
          }
      }
  }



  template <typename Batch, typename Kernel>
  void
  integrate_by_moments(const Kernel     &kernel,
                       const ChunkCells &cells,
                       const MomentsJob  job)
  {
    using Number               = typename Batch::Number;
    constexpr int          dim = dimension_of<Kernel>;
    constexpr unsigned int n   = Kernel::n_dofs;
    for (Batch batch; batch.first < chunk_size; batch.first += Batch::width)
      {
        const auto                     cell = load_cell<dim>(batch, cells);
        const MidlineAxes<dim, Number> axes(cell);
        Moments<dim, Number>           moments(axes);
        for (unsigned int q = 0; q < cells.n_points; ++q)
          moments.add(cells.points[q].reference_point<dim>(),
                      cells.points[q].reference_weight *
                        batch.load(
                          job.diffusion.rows[q * job.diffusion.stride]));

        std::array<Number, packed_index(n, 0)> packed;
        if constexpr (dim == 2)
          moments.write_laplacian(rotated_q1_coefficients(axes), packed.data());
        else
          {
            const typename Kernel::template Basis<Number> basis(kernel, cell);
            batch.store(basis.condition, *job.condition);
            moments.write_laplacian(basis.coefficients, packed.data());
          }
#pragma GCC unroll 7
        for (unsigned int i = 0; i < n; ++i)
#pragma GCC unroll 7
          for (unsigned int j = 0; j <= i; ++j)
            batch.store(packed[packed_index(i, j)], job.block[i * n + j]);
      }
  }
} // namespace ncfe::internal

#endif
