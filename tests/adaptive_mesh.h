#ifndef ncfe_tests_adaptive_mesh_h
#define ncfe_tests_adaptive_mesh_h

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/interpolate.h>

namespace tests
{
  using namespace ncfe;
  using MPIVector = TrilinosWrappers::MPI::Vector;

  template <int dim>
  using Distributed = parallel::distributed::Triangulation<dim>;

  /**
   * A number in [0,1) that depends on the cell and the seed alone, so that all
   * ranks agree.
   */
  template <typename Cell>
  double
  chance_of(const Cell &cell, const unsigned int seed)
  {
    std::size_t hash = seed;
    for (const char c : cell->id().to_string())
      hash = (hash ^ c) * 0x9e3779b97f4a7c15 + (hash >> 29);
    return (hash >> 20) % 1000 / 1000.;
  }

  template <int dim>
  void
  flag_randomly(Triangulation<dim> &tria,
                const unsigned int  seed,
                const double        refined   = 0.3,
                const double        coarsened = 0)
  {
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned() && cell->level() > 0 &&
          chance_of(cell->parent(), seed + 99) < coarsened)
        cell->set_coarsen_flag();
      else if (cell->is_locally_owned() && chance_of(cell, seed) < refined)
        cell->set_refine_flag();
  }

  /**
   * Applies a projective map, which keeps faces planar.
   */
  template <int dim>
  void
  project_vertices(Triangulation<dim> &tria)
  {
    for (auto vertex = tria.begin_vertex(); vertex != tria.end_vertex();
         ++vertex)
      {
        Point<dim> &p = vertex->vertex();
        p /= 1 + 0.3 * p[0] + 0.2 * p[1] - 0.1 * p[dim - 1];
      }
  }

  /**
   * Distorted coarse cells, with planar faces and boundary ids from 0 on. In 2D
   * they fill the unit square.
   */
  template <int dim>
  void
  create_distorted(Triangulation<dim> &tria, const unsigned int n_per_direction)
  {
    Triangulation<dim> coarse;
    GridGenerator::subdivided_hyper_cube(coarse, n_per_direction, 0, 1, true);
    if (dim == 2)
      GridTools::distort_random(0.25, coarse, true);
    else
      project_vertices(coarse);
    tria.copy_triangulation(coarse);
  }

  template <int dim>
  void
  refine_randomly(Triangulation<dim> &tria, const unsigned int n_times)
  {
    for (unsigned int seed = 0; seed < n_times; ++seed)
      {
        flag_randomly(tria, seed, 0.4);
        tria.execute_coarsening_and_refinement();
      }
  }

  /**
   * Another linear function in each component.
   */
  template <int dim>
  struct Linear : Function<dim>
  {
    using Function<dim>::Function;

    double
    value(const Point<dim> &p, const unsigned int component = 0) const override
    {
      return 1 + gradient(p, component) * p;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &,
             const unsigned int component = 0) const override
    {
      Tensor<1, dim> slope;
      for (unsigned int d = 0; d < dim; ++d)
        slope[d] = 2. + component - 3. * d;
      return slope;
    }
  };

  template <int dim>
  MPIVector
  owned_vector(const DoFHandler<dim> &dof_handler)
  {
    return MPIVector(dof_handler.locally_owned_dofs(),
                     ncfe::internal::communicator_of(dof_handler));
  }

  /**
   * The largest entry of the sum of all ranks' @p shares. In a Tpetra vector,
   * distribute_local_to_global() of deal.II 9.8.0 would lose those of others.
   */
  inline double
  largest_sum(Vector<double> shares, const MPI_Comm &communicator)
  {
    const ArrayView<double> entries(shares.begin(), shares.size());
    Utilities::MPI::sum(ArrayView<const double>(entries),
                        communicator,
                        entries);
    return shares.linfty_norm();
  }

  template <int dim>
  MPIVector
  with_ghosts(const DoFHandler<dim> &dof_handler, const MPIVector &owned)
  {
    MPIVector result(dof_handler.locally_owned_dofs(),
                     DoFTools::extract_locally_relevant_dofs(dof_handler),
                     ncfe::internal::communicator_of(dof_handler));
    result = owned;
    return result;
  }

  template <int dim>
  MPIVector
  interpolant(const DoFHandler<dim> &dof_handler, const Function<dim> &function)
  {
    MPIVector result = owned_vector(dof_handler);
    ncfe::interpolate(dof_handler, function, result);
    return result;
  }

  /**
   * Calls @p work with the FEValues and the DoFs of each owned cell.
   */
  template <int dim, typename Work>
  void
  for_each_cell(const DoFHandler<dim> &dof_handler, const Work &work)
  {
    const auto       &collection = dof_handler.get_fe_collection();
    const auto        mappings   = ncfe::internal::default_mappings(collection);
    hp::FEValues<dim> values(mappings,
                             collection,
                             hp::QCollection<dim>(default_quadrature(
                               collection[0], 2 * collection.max_degree())),
                             update_values | update_gradients |
                               update_quadrature_points | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          std::vector<types::global_dof_index> dofs(
            cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(dofs);
          work(values.get_present_fe_values(), dofs);
        }
  }

  /**
   * The largest difference at quadrature points, in the components that a cell
   * has.
   */
  template <int dim>
  double
  distance(const DoFHandler<dim> &dof_handler,
           const MPIVector       &owned,
           const Function<dim>   &function)
  {
    const MPIVector vector  = with_ghosts(dof_handler, owned);
    double          largest = 0;
    for_each_cell(
      dof_handler, [&](const FEValues<dim> &values, const auto &dofs) {
        for (const unsigned int q : values.quadrature_point_indices())
          {
            std::map<unsigned int, double> found;
            for (const unsigned int i : values.dof_indices())
              found[values.get_fe().system_to_component_index(i).first] +=
                vector[dofs[i]] * values.shape_value(i, q);
            for (const auto &[component, value] : found)
              largest =
                std::max(std::isnan(value) ?
                           1e9 :
                           std::abs(value -
                                    function.value(values.quadrature_point(q),
                                                   component)),
                         largest);
          }
      });
    return largest;
  }
} // namespace tests

#endif
