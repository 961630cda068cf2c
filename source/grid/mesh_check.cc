#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/kernels/hexahedron.h>

namespace ncfe
{
  namespace
  {
    /**
     * @p square takes a MultilinearCell.
     */
    template <int dim, typename Square>
    double
    root_mean(const Triangulation<dim> &tria, const Square &square)
    {
      double sum = 0;
      internal::throw_on_all_ranks(internal::communicator_of(tria), [&]() {
        const internal::GeometryReader<dim> geometry(
          internal::linear_mapping<dim>());
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned())
            sum += square(geometry(cell).multilinear());
      });
      return std::sqrt(
        Utilities::MPI::sum(sum, internal::communicator_of(tria)) /
        static_cast<double>(tria.n_global_active_cells()));
    }



    template <int dim>
    double
    cells_per_direction(const Triangulation<dim> &tria)
    {
      return std::pow(static_cast<double>(tria.n_global_active_cells()),
                      1. / dim);
    }
  } // namespace



  template <int dim>
  void
  check_mesh(const Mapping<dim> &mapping, const Triangulation<dim> &tria)
  {
    internal::throw_on_all_ranks(internal::communicator_of(tria), [&]() {
      const internal::GeometryReader<dim> checked_geometry(mapping);
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          checked_geometry(cell);
    });
  }



  template <int dim>
  void
  check_mesh(const Triangulation<dim> &tria)
  {
    check_mesh(internal::linear_mapping<dim>(), tria);
  }



  template <int dim>
  ParallelogramDefect
  parallelogram_defect(const Triangulation<dim> &tria)
  {
    const double mean = root_mean(tria, [](const auto &cell) {
      const internal::MidlineAxes<dim> frame(cell);
      double                           square = 0;
      for (unsigned int S = 3; S < 1 << dim; ++S)
        square +=
          S == 4 ? 0 : cell.dot(frame.coefficient(S), frame.coefficient(S));
      return square;
    });
    return {mean, mean > 0.1 || mean * cells_per_direction(tria) > 1.5};
  }



  FaceWarp
  face_warp(const Triangulation<3> &tria)
  {
    const double mean     = root_mean(tria, [](const auto &cell) {
      double sum = 0;
      for (unsigned int f = 0; f < 6; ++f)
        {
          const internal::BilinearFace<double> face(f, [&](const auto S) {
            return cell.coefficient(S);
          });
          const auto                           vector = [](const auto &p) {
            return Point<3>(p[0], p[1], p[2]);
          };
          const Tensor<1, 3> normal =
            cross_product_3d(vector(face.B), vector(face.C));
          sum +=
            std::pow(vector(face.D) * normal, 2) / std::pow(normal.norm(), 3);
        }
      return sum / 6;
    });
    const double relative = mean * cells_per_direction(tria);
    return {mean, relative > 0.7, relative > 0.03};
  }



  template ParallelogramDefect
  parallelogram_defect(const Triangulation<2> &);
  template ParallelogramDefect
  parallelogram_defect(const Triangulation<3> &);
  template void
  check_mesh(const Mapping<2> &, const Triangulation<2> &);
  template void
  check_mesh(const Mapping<3> &, const Triangulation<3> &);
  template void
  check_mesh(const Triangulation<2> &);
  template void
  check_mesh(const Triangulation<3> &);
} // namespace ncfe
