#include <ncfe/fe/dof_functional.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    Point<dim>
    unit_face_center(const unsigned int face_no)
    {
      AssertThrow(face_no < 2 * dim, ExcIndexRange(face_no, 0, 2 * dim));
      Point<dim> center   = internal::unit_center<dim>();
      center[face_no / 2] = face_no % 2;
      return center;
    }

  } // namespace



  template <int dim>
  DoFFunctional<dim>::DoFFunctional(const Kind                         kind,
                                    const Point<dim>                  &location,
                                    const unsigned int                 face_no,
                                    const std::array<unsigned int, 3> &degrees)
    : what(kind)
    , where(location)
    , face(face_no)
    , polynomial_degrees(degrees)
  {
    AssertThrow(dim == 2 || kind == Kind::point_value ||
                  kind == Kind::face_mean || kind == Kind::cell_mean ||
                  kind == Kind::cell_moment ||
                  kind == Kind::reference_face_mean ||
                  kind == Kind::second_difference || kind == Kind::zero,
                ExcMessage(
                  "Normal derivatives, edge moments and the functionals of "
                  "FE_PiecewiseP2 serve as DoFs in 2D only."));
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::point_value(const Point<dim> &unit_point)
  {
    return {Kind::point_value, unit_point};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::face_mean(const unsigned int face_no)
  {
    return {Kind::face_mean, unit_face_center<dim>(face_no), face_no};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::reference_face_mean(const unsigned int face_no)
  {
    return {dim == 2 ? Kind::face_mean : Kind::reference_face_mean,
            unit_face_center<dim>(face_no),
            face_no};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::cell_mean()
  {
    return {Kind::cell_mean, internal::unit_center<dim>()};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::normal_derivative_mean(const unsigned int face_no)
  {
    return {Kind::normal_derivative_mean,
            unit_face_center<dim>(face_no),
            face_no};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::second_difference(const unsigned int direction)
  {
    AssertThrow(direction < dim, ExcIndexRange(direction, 0, dim));
    return {Kind::second_difference,
            internal::unit_center<dim>(),
            2 * direction};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::edge_moment(const unsigned int face_no,
                                  const unsigned int k)
  {
    if (k == 0)
      return face_mean(face_no);
    return {Kind::edge_moment,
            unit_face_center<dim>(face_no),
            face_no,
            {{k, 0}}};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::mean_edge_moment(const unsigned int k)
  {
    AssertThrow(k % 2 == 0,
                ExcMessage("An odd moment depends on the direction of its "
                           "edge, and has no average. Choose an even one."));
    return {Kind::mean_edge_moment,
            internal::unit_center<dim>(),
            numbers::invalid_unsigned_int,
            {{k, 0}}};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::cell_moment(const unsigned int i,
                                  const unsigned int j,
                                  const unsigned int k)
  {
    AssertThrow(dim == 3 || k == 0, ExcImpossibleInDim(dim));
    return {Kind::cell_moment,
            internal::unit_center<dim>(),
            numbers::invalid_unsigned_int,
            {{i, j, k}}};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::reference_moment(const unsigned int i,
                                       const unsigned int j)
  {
    return {Kind::reference_moment,
            internal::unit_center<dim>(),
            numbers::invalid_unsigned_int,
            {{i, j}}};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::quadratic_midpoint(const unsigned int face_no)
  {
    return {Kind::quadratic_midpoint, unit_face_center<dim>(face_no), face_no};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::crossing_defect()
  {
    return {Kind::crossing_defect, internal::unit_center<dim>()};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::zero()
  {
    return {Kind::zero, internal::unit_center<dim>()};
  }



  template class DoFFunctional<2>;
  template class DoFFunctional<3>;
} // namespace ncfe
