#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/dof_functional.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    Point<dim>
    unit_center()
    {
      return ReferenceCells::get_hypercube<dim>().template barycenter<dim>();
    }

    template <int dim>
    Point<dim>
    unit_face_center(const unsigned int face_no)
    {
      AssertThrow(face_no < 2 * dim, ExcIndexRange(face_no, 0, 2 * dim));
      Point<dim> center   = unit_center<dim>();
      center[face_no / 2] = face_no % 2;
      return center;
    }

    template <int dim>
    Quadrature<dim>
    unit_rule(const DoFFunctional<dim> &functional, const Quadrature<1> &rule)
    {
      using Kind = typename DoFFunctional<dim>::Kind;
      if (functional.kind() == Kind::point_value)
        return Quadrature<dim>(functional.location());
      if (functional.kind() == Kind::cell_mean)
        return Quadrature<dim>(rule);
      if (functional.kind() == Kind::second_difference)
        return Quadrature<dim>({unit_face_center<dim>(functional.face_no()),
                                functional.location(),
                                unit_face_center<dim>(functional.face_no() +
                                                      1)},
                               {1., -2., 1.});
      return QProjector<dim>::project_to_face(
        ReferenceCells::get_hypercube<dim>(),
        Quadrature<dim - 1>(rule),
        functional.face_no());
    }
  } // namespace



  template <int dim>
  DoFFunctional<dim>::DoFFunctional(const Kind         kind,
                                    const Point<dim>  &location,
                                    const unsigned int face_no)
    : what(kind)
    , where(location)
    , face(face_no)
  {}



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
  DoFFunctional<dim>::cell_mean()
  {
    return {Kind::cell_mean, unit_center<dim>()};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::normal_derivative_mean(const unsigned int face_no)
  {
    AssertThrow(dim == 2,
                ExcMessage("Normal derivatives serve as DoFs in 2D only."));
    return {Kind::normal_derivative_mean,
            unit_face_center<dim>(face_no),
            face_no};
  }



  template <int dim>
  DoFFunctional<dim>
  DoFFunctional<dim>::second_difference(const unsigned int direction)
  {
    AssertThrow(direction < dim, ExcIndexRange(direction, 0, dim));
    return {Kind::second_difference, unit_center<dim>(), 2 * direction};
  }



  namespace internal
  {
    const Quadrature<1> &
    data_rule()
    {
      static const QGauss<1> rule(6);
      return rule;
    }



    template <int dim>
    SampledFunctionals<dim>::SampledFunctionals(
      const std::vector<DoFFunctional<dim>> &functionals,
      const Quadrature<1>                   &rule)
      : functionals(functionals)
      , first_point{0}
      , normals(functionals.size())
    {
      for (const auto &functional : functionals)
        {
          const Quadrature<dim> samples = unit_rule(functional, rule);
          for (unsigned int q = 0; q < samples.size(); ++q)
            {
              points.push_back(samples.point(q));
              unit_weights.push_back(samples.weight(q));
            }
          first_point.push_back(points.size());
        }
      weights = unit_weights;
    }



    template <int dim>
    void
    SampledFunctionals<dim>::reinit(const CellGeometry<dim> &cell)
    {
      for (unsigned int i = 0; i < functionals.size(); ++i)
        {
          const unsigned int face_no = functionals[i].face_no();
          if constexpr (dim == 2)
            if (is_derivative(i))
              {
                const Tensor<1, 2> tangent = transpose(
                  cell.jacobian(functionals[i].location()))[1 - face_no / 2];
                normals[i] = cross_product_2d(tangent) / tangent.norm();
              }
          if (!has_varying_measure(i))
            continue;

          double measure = 0;
          for (unsigned int q = first_point[i]; q < first_point[i + 1]; ++q)
            {
              const Tensor<2, dim> jacobian = cell.jacobian(points[q]);
              weights[q] = unit_weights[q] * determinant(jacobian);
              if (face_no != numbers::invalid_unsigned_int)
                weights[q] *= invert(jacobian)[face_no / 2].norm();
              measure += weights[q];
            }
          for (unsigned int q = first_point[i]; q < first_point[i + 1]; ++q)
            weights[q] /= measure;
        }
    }



    template <int dim>
    bool
    SampledFunctionals<dim>::has_varying_measure(const unsigned int i) const
    {
      using Kind = typename DoFFunctional<dim>::Kind;
      return functionals[i].kind() == Kind::cell_mean ||
             (dim == 3 && functionals[i].kind() == Kind::face_mean);
    }



    template <int dim>
    bool
    SampledFunctionals<dim>::needs_gradients() const
    {
      for (unsigned int i = 0; i < functionals.size(); ++i)
        if (is_derivative(i))
          return true;
      return false;
    }



    template <int dim>
    bool
    SampledFunctionals<dim>::depends_on_cell() const
    {
      for (unsigned int i = 0; i < functionals.size(); ++i)
        if (has_varying_measure(i))
          return true;
      return needs_gradients();
    }

    template class SampledFunctionals<2>;
    template class SampledFunctionals<3>;
  } // namespace internal

  template class DoFFunctional<2>;
  template class DoFFunctional<3>;
} // namespace ncfe
