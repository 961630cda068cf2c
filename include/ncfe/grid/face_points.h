#ifndef ncfe_grid_face_points_h
#define ncfe_grid_face_points_h

#include <deal.II/base/qprojector.h>
#include <deal.II/grid/tria_accessor.h>

#include <ncfe/base/compatibility.h>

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
    return with_face_orientation(cell, face_no, [&](const auto... orientation) {
      return QProjector<dim>::DataSetDescriptor::face(
        ReferenceCells::get_hypercube<dim>(),
        face_no,
        orientation...,
        quadrature);
    });
  }



  template <int dim>
  unsigned int
  first_subface_point(const typename Triangulation<dim>::cell_iterator &cell,
                      const unsigned int                                face_no,
                      const unsigned int         subface_no,
                      const Quadrature<dim - 1> &quadrature)
  {
    return with_face_orientation(cell, face_no, [&](const auto... orientation) {
      return QProjector<dim>::DataSetDescriptor::subface(
        ReferenceCells::get_hypercube<dim>(),
        face_no,
        subface_no,
        orientation...,
        quadrature.size(),
        cell->subface_case(face_no));
    });
  }
} // namespace ncfe::internal

#endif
