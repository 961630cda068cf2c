#ifndef ncfe_base_compatibility_h
#define ncfe_base_compatibility_h

#include <ncfe/base/config.h>

#include <deal.II/base/qprojector.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/reference_cell.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#  include <deal.II/base/enable_observer_pointer.h>
#  include <deal.II/base/observer_pointer.h>
#  include <deal.II/grid/cell_data.h>
#else
#  include <deal.II/base/smartpointer.h>
#  include <deal.II/base/subscriptor.h>
#endif

#if !DEAL_II_VERSION_GTE(9, 5, 0)
#  include <deal.II/base/std_cxx17/optional.h>
#endif

#include <bitset>
#include <optional>

// One spelling for what differs between deal.II 9.4 and 9.8.

#if DEAL_II_VERSION_GTE(9, 6, 0)
#  define NCFE_OVERRIDE_SINCE_9_6 override
#else
#  define NCFE_OVERRIDE_SINCE_9_6
#endif

#if DEAL_II_VERSION_GTE(9, 7, 0)
#  define NCFE_OBSERVER_POINTER ObserverPointer
#else
#  define NCFE_OBSERVER_POINTER SmartPointer
#endif

namespace ncfe::internal
{
  template <typename T>
  using Observer = NCFE_OBSERVER_POINTER<T>;

#if DEAL_II_VERSION_GTE(9, 7, 0)
  using Observable = EnableObserverPointer;
#else
  using Observable = Subscriptor;
#endif

#if DEAL_II_VERSION_GTE(9, 8, 0)
  template <int dim>
  using ReferenceCellIn = ReferenceCell<dim>;
#else
  template <int dim>
  using ReferenceCellIn = ReferenceCell;
#endif

#if DEAL_II_VERSION_GTE(9, 5, 0)
  template <typename T>
  using Optional = std::optional<T>;
#else
  template <typename T>
  using Optional = std_cxx17::optional<T>;
#endif

  /**
   * Keeps a parameter out of template argument deduction.
   */
  template <typename T>
  using NotDeduced = std::enable_if_t<true, T>;

  /**
   * The status of a cell whose children go away.
   */
  template <int dim>
  constexpr auto coarsening_status =
#if DEAL_II_VERSION_GTE(9, 6, 0)
    CellStatus::children_will_be_coarsened;
#else
    Triangulation<dim>::CELL_COARSEN;
#endif

  inline std::vector<types::global_dof_index>
  indices_in(const IndexSet &set)
  {
#if DEAL_II_VERSION_GTE(9, 5, 0)
    return set.get_index_vector();
#else
    std::vector<types::global_dof_index> indices;
    set.fill_index_vector(indices);
    return indices;
#endif
  }

  /**
   * Of a triangulation or a DoFHandler.
   */
  template <typename Mesh>
  MPI_Comm
  communicator_of(const Mesh &mesh)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return mesh.get_mpi_communicator();
#else
    return mesh.get_communicator();
#endif
  }

  /**
   * Empties @p constraints, and lets them store the lines in @p stored.
   */
  inline void
  reinit_constraints(AffineConstraints<double>       &constraints,
                     [[maybe_unused]] const IndexSet &owned,
                     const IndexSet                  &stored)
  {
    constraints.clear();
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(stored.size() > 0 ? owned : stored, stored);
#else
    constraints.reinit(stored);
#endif
  }

  /**
   * The same for the locally relevant DoFs.
   */
  template <int dim>
  void
  reinit_constraints(AffineConstraints<double> &constraints,
                     const DoFHandler<dim>     &dof_handler)
  {
    reinit_constraints(constraints,
                       dof_handler.locally_owned_dofs(),
                       DoFTools::extract_locally_relevant_dofs(dof_handler));
  }

  template <int dim>
  std::vector<std::vector<bool>>
  constant_modes_of(const DoFHandler<dim> &dof_handler)
  {
    const ComponentMask all(dof_handler.get_fe().n_components(), true);
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return DoFTools::extract_constant_modes(dof_handler, all);
#else
    std::vector<std::vector<bool>> modes;
    DoFTools::extract_constant_modes(dof_handler, all, modes);
    return modes;
#endif
  }

  template <int dim>
  Quadrature<dim>
  gauss_rule_on(const ReferenceCellIn<dim> &shape, const unsigned int n_points)
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    return shape.get_gauss_type_quadrature(n_points);
#else
    return shape.template get_gauss_type_quadrature<dim>(n_points);
#endif
  }

  /**
   * The rule on a face of the reference cell, in the standard orientation.
   */
  template <int dim>
  Quadrature<dim>
  project_to_face(const Quadrature<dim - 1> &rule, const unsigned int face_no)
  {
    const auto shape = ReferenceCells::get_hypercube<dim>();
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return QProjector<dim>::project_to_face(
      shape, rule, face_no, numbers::default_geometric_orientation);
#else
    return QProjector<dim>::project_to_face(shape, rule, face_no);
#endif
  }

  /**
   * The mapping as KellyErrorEstimator takes it with a collection of rules.
   */
  template <int dim>
  decltype(auto)
  for_kelly(const Mapping<dim> &mapping)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return hp::MappingCollection<dim>(mapping);
#else
    return mapping;
#endif
  }

  /**
   * Calls @p use with the arguments by which QProjector knows the orientation
   * of a cell's face.
   */
  template <typename Cell, typename Use>
  unsigned int
  with_face_orientation(const Cell &cell, const unsigned int f, const Use &use)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    return use(cell->combined_face_orientation(f));
#else
    return use(cell->face_orientation(f),
               cell->face_flip(f),
               cell->face_rotation(f));
#endif
  }

#if DEAL_II_VERSION_GTE(9, 6, 0)
  using PeriodicOrientation = unsigned char;
#else
  using PeriodicOrientation = std::bitset<3>;
#endif

  /**
   * The values that GridTools::PeriodicFacePair::orientation may have.
   */
  template <int dim>
  std::vector<PeriodicOrientation>
  periodic_orientations()
  {
    if (dim == 3)
      return {0, 1, 2, 3, 4, 5, 6, 7};
    return {1, DEAL_II_VERSION_GTE(9, 6, 0) ? 0 : 3};
  }

  /**
   * The vertex of a periodic pair's second face that meets the vertex @p v of
   * the first.
   */
  template <int dim>
  unsigned int
  periodic_vertex(const unsigned int v, const PeriodicOrientation orientation)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    const std::array<unsigned int, 4> all = {{0, 1, 2, 3}};
    const auto                        of_first =
      ReferenceCells::get_hypercube<dim - 1>().permute_by_combined_orientation(
        ArrayView<const unsigned int>(all.data(), 2 * dim - 2), orientation);
    return std::find(of_first.begin(), of_first.end(), v) - of_first.begin();
#else
    return dim == 2 ? v ^ orientation[1] :
                      GeometryInfo<dim>::real_to_standard_face_vertex(
                        v, orientation[0], orientation[1], orientation[2]);
#endif
  }
} // namespace ncfe::internal

namespace ncfe
{
  using internal::communicator_of;
  using internal::project_to_face;
  using internal::reinit_constraints;
} // namespace ncfe

#endif
