#ifndef ncfe_grid_face_points_h
#define ncfe_grid_face_points_h

#include <ncfe/base/config.h>

#include <deal.II/base/qprojector.h>
#include <deal.II/grid/tria_accessor.h>

// Where a face's or subface's points start among those that QProjector makes
// for all of them.

namespace ncfe::internal
{
  template <int dim>
  unsigned int
  first_face_point(const typename Triangulation<dim>::cell_iterator &cell,
                   const unsigned int                                face_no,
                   const hp::QCollection<dim - 1>                   &quadrature)
  {
    return QProjector<dim>::DataSetDescriptor::face(
      ReferenceCells::get_hypercube<dim>(),
      face_no,
      cell->face_orientation(face_no),
      cell->face_flip(face_no),
      cell->face_rotation(face_no),
      quadrature);
  }



  template <int dim>
  unsigned int
  first_subface_point(const typename Triangulation<dim>::cell_iterator &cell,
                      const unsigned int                                face_no,
                      const unsigned int         subface_no,
                      const Quadrature<dim - 1> &quadrature)
  {
    return QProjector<dim>::DataSetDescriptor::subface(
      ReferenceCells::get_hypercube<dim>(),
      face_no,
      subface_no,
      cell->face_orientation(face_no),
      cell->face_flip(face_no),
      cell->face_rotation(face_no),
      quadrature.size(),
      cell->subface_case(face_no));
  }
} // namespace ncfe::internal

#endif
