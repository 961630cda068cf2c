#ifndef ncfe_dofs_periodicity_h
#define ncfe_dofs_periodicity_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>

namespace ncfe
{
  /**
   * Replaces DoFTools::make_periodicity_constraints(), and has its arguments.
   *
   * DoFs on matching faces are identified. Where one side is finer, the coarse
   * DoF is the mean of the fine ones, as in make_hanging_node_constraints().
   * deal.II's elements in a system get deal.II's constraints.
   *
   * A distributed triangulation must know the faces from add_periodicity().
   * @p periodicity_factor is 1 or -1.
   *
   * If a pair of faces has a `dim` by `dim` matrix $R$, such as the rotation of
   * a sector, each vector that starts at one of @p first_vector_components
   * obeys $u_2 = R\,u_1$. A matrix that acts on a face's DoFs is refused.
   *
   * All ranks must call it.
   */
  template <int dim, int spacedim = dim>
  void
  make_periodicity_constraints(
    const std::vector<GridTools::PeriodicFacePair<
      TriaIterator<DoFCellAccessor<dim, dim, false>>>> &periodic_faces,
    AffineConstraints<double>                          &constraints,
    const ComponentMask                                &mask = ComponentMask(),
    const std::vector<unsigned int> &first_vector_components = {},
    const double                     periodicity_factor      = 1.);

  /**
   * The same where a rank may have no periodic face, as on a
   * parallel::fullydistributed::Triangulation. The function above refuses such
   * a mesh, since it learns of the other ranks only from a face.
   */
  template <int dim>
  void
  make_periodicity_constraints(
    const DoFHandler<dim>                              &dof_handler,
    const std::vector<GridTools::PeriodicFacePair<
      TriaIterator<DoFCellAccessor<dim, dim, false>>>> &periodic_faces,
    AffineConstraints<double>                          &constraints,
    const ComponentMask                                &mask = ComponentMask(),
    const std::vector<unsigned int> &first_vector_components = {},
    const double                     periodicity_factor      = 1.);

  /**
   * The same for two boundary ids that face each other in @p direction.
   */
  template <int dim>
  void
  make_periodicity_constraints(const DoFHandler<dim>     &dof_handler,
                               const types::boundary_id   id_1,
                               const types::boundary_id   id_2,
                               const unsigned int         direction,
                               AffineConstraints<double> &constraints,
                               const ComponentMask &mask = ComponentMask(),
                               const double         periodicity_factor = 1.)
  {
    std::vector<
      GridTools::PeriodicFacePair<typename DoFHandler<dim>::cell_iterator>>
      faces;
    GridTools::collect_periodic_faces(
      dof_handler, id_1, id_2, direction, faces);
    ncfe::make_periodicity_constraints(
      dof_handler, faces, constraints, mask, {}, periodicity_factor);
  }

  /**
   * The same for one id on both sides of a mesh in standard orientation.
   */
  template <int dim>
  void
  make_periodicity_constraints(const DoFHandler<dim>     &dof_handler,
                               const types::boundary_id   id,
                               const unsigned int         direction,
                               AffineConstraints<double> &constraints,
                               const ComponentMask &mask = ComponentMask(),
                               const double         periodicity_factor = 1.)
  {
    std::vector<
      GridTools::PeriodicFacePair<typename DoFHandler<dim>::cell_iterator>>
      faces;
    GridTools::collect_periodic_faces(dof_handler, id, direction, faces);
    ncfe::make_periodicity_constraints(
      dof_handler, faces, constraints, mask, {}, periodicity_factor);
  }
} // namespace ncfe

#endif
