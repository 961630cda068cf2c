#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mesh_check.h>

namespace ncfe
{
  template <int dim>
  void
  check_mesh(const Mapping<dim> &mapping, const Triangulation<dim> &tria)
  {
    internal::throw_on_all_ranks(tria.get_communicator(), [&]() {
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



  ParallelogramDefect
  parallelogram_defect(const Triangulation<2> &tria)
  {
    double sum_of_squares = 0;
    internal::throw_on_all_ranks(tria.get_communicator(), [&]() {
      const internal::GeometryReader<2> geometry(internal::linear_mapping<2>());
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const auto [s1, s2] =
              internal::MidlineFrame<2>(geometry(cell).multilinear()).twist();
            sum_of_squares += s1 * s1 + s2 * s2;
          }
    });
    sum_of_squares =
      Utilities::MPI::sum(sum_of_squares, tria.get_communicator());

    const double mean = std::sqrt(
      sum_of_squares / static_cast<double>(tria.n_global_active_cells()));
    return {mean, mean > 0.1 || std::sqrt(sum_of_squares) > 1.5};
  }

  template void
  check_mesh(const Mapping<2> &, const Triangulation<2> &);
  template void
  check_mesh(const Mapping<3> &, const Triangulation<3> &);
  template void
  check_mesh(const Triangulation<2> &);
  template void
  check_mesh(const Triangulation<3> &);
} // namespace ncfe
