#include <ncfe/base/compatibility.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/grid/face_points.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/kernels/isoparametric_p2.h>

namespace ncfe
{
  namespace
  {
    /**
     * The four affine maps of one cell, and what curves it.
     */
    class TriangleMaps
    {
    public:
      explicit TriangleMaps(const CellGeometry<2> &geometry)
      {
        for (unsigned int j = 0; j < corners.size(); ++j)
          corners[j] = geometry.real_point(
            GeometryInfo<2>::unit_cell_vertex(internal::vertex_of_corner(j)));
        crossing =
          corners[0] +
          internal::CrissCrossCell<>(geometry.multilinear()).weight(2) *
            (corners[2] - corners[0]);
        if (!geometry.is_curved())
          return;
        AssertThrow(
          curved.emplace(geometry.multilinear(), geometry.bend())
              .smallest_jacobian() > 0,
          ExcMessage(
            geometry.describe() +
            " is too bent for MappingCrissCross and FE_PiecewiseP2. "
            "Refine the mesh along the curve, or use straight cells."));
      }

      static internal::TrianglePoint
      locate(const Point<2> &unit_point)
      {
        return internal::locate_in_square(
          internal::MultilinearCell<2>::reference_point(unit_point));
      }

      Point<2>
      real_point(const Point<2> &unit_point) const
      {
        // This keeps a point of an axis-parallel face on it exactly.
        const auto [j, lambda] = locate(unit_point);
        const double depth     = 1 - 2 * std::max(std::abs(unit_point[0] - 0.5),
                                              std::abs(unit_point[1] - 0.5));
        Point<2>     point     = corners[j] +
                         lambda[1] * (corners[j + 1] - corners[j]) +
                         depth * (crossing - corners[j]);
        for (unsigned int d = 0; curved && d < 2; ++d)
          if (const double offset =
                curved->displacement<0>({j, lambda})[d].value;
              std::abs(offset) > 1e-14 * crossing.distance(corners[j]))
            point[d] += offset;
        return point;
      }

      Point<2>
      unit_point(const Point<2> &real_point) const
      {
        Tensor<1, 2> offset = real_point - crossing;
        if (curved)
          {
            const auto &cell = curved->basis.cell;
            const auto step = cell.midline.components({{offset[0], offset[1]}}),
                       start = cell.midline_point({0, {}});
            const auto place =
              curved->locate({{start[0] + step[0], start[1] + step[1]}});
            AssertThrow(place, Mapping<2>::ExcTransformationFailed());
            const auto bent = curved->displacement<0>(place.value());
            offset -= Point<2>(bent[0].value, bent[1].value);
          }

        // The sides of the diagonals tell the triangle, also outside the cell.
        const auto is_beyond = [&](const unsigned int j) {
          return cross_product_2d(corners[j] - crossing) * offset <= 0;
        };
        const unsigned int triangle =
          is_beyond(0) ? (is_beyond(1) ? 1 : 0) : (is_beyond(1) ? 2 : 3);
        return Point<2>(0.5, 0.5) + invert(affine_part(triangle)) * offset;
      }

      Tensor<2, 2>
      jacobian(const unsigned int triangle, const Point<2> &unit_point) const
      {
        if (!curved)
          return affine_part(triangle);
        const auto x = curved->displacement<1>(place_in(triangle, unit_point));
        return Tensor<2, 2>({{x[0].gradient[0], x[0].gradient[1]},
                             {x[1].gradient[0], x[1].gradient[1]}}) *
               affine_part(triangle);
      }

      /**
       * By the unit coordinates, or by the real ones.
       */
      Tensor<3, 2>
      second_derivatives(const unsigned int triangle,
                         const Point<2>    &unit_point,
                         const bool         is_pushed_forward) const
      {
        Tensor<3, 2> result;
        if (!curved)
          return result;
        Tensor<2, 2> inner = affine_part(triangle);
        if (is_pushed_forward)
          inner = inner * invert(jacobian(triangle, unit_point));
        const auto x = curved->displacement<2>(place_in(triangle, unit_point));
        for (unsigned int i = 0; i < 2; ++i)
          result[i] = transpose(inner) * internal::hessian_of(x[i]) * inner;
        return result;
      }

    private:
      static internal::TrianglePoint
      place_in(const unsigned int triangle, const Point<2> &unit_point)
      {
        const auto xi =
          internal::MultilinearCell<2>::reference_point(unit_point);
        return {triangle,
                {{internal::towards_corner(triangle, xi) / 2,
                  internal::towards_corner(triangle + 1, xi) / 2}}};
      }

      Tensor<2, 2>
      affine_part(const unsigned int triangle) const
      {
        Tensor<2, 2> result;
        for (const unsigned int j : {triangle, triangle + 1})
          result += outer_product(corners[j] - crossing,
                                  2 * (GeometryInfo<2>::unit_cell_vertex(
                                         internal::vertex_of_corner(j)) -
                                       Point<2>(0.5, 0.5)));
        return result;
      }

      /// The first comes again at the end.
      std::array<Point<2>, 5> corners;
      Point<2>                crossing;

      std::optional<internal::IsoparametricP2<>> curved;
    };



    struct CrissCrossData : Mapping<2>::InternalDataBase
    {
      using Output =
        dealii::internal::FEValuesImplementation::MappingRelatedData<2>;

      CrissCrossData(const Mapping<2>    &mapping,
                     const UpdateFlags    flags,
                     const Quadrature<2> &rule)
        : geometry(mapping)
      {
        CrissCrossData::reinit(flags, rule);
      }

      void
      reinit(const UpdateFlags    flags,
             const Quadrature<2> &new_rule) NCFE_OVERRIDE_SINCE_9_6
      {
        update_each = flags;
        rule        = new_rule;
      }

      void
      fill(const TriangleMaps &maps,
           const unsigned int  q,
           const Point<2>     &unit_point,
           const unsigned int  triangle,
           Output             &output) const
      {
        if (update_each & update_quadrature_points)
          output.quadrature_points[q] = maps.real_point(unit_point);
        if (update_each & update_jacobians)
          output.jacobians[q] = maps.jacobian(triangle, unit_point);
        if (update_each & update_inverse_jacobians)
          output.inverse_jacobians[q] =
            invert(maps.jacobian(triangle, unit_point));
        if (update_each & update_jacobian_grads)
          output.jacobian_grads[q] =
            maps.second_derivatives(triangle, unit_point, false);
        if (update_each & update_jacobian_pushed_forward_grads)
          output.jacobian_pushed_forward_grads[q] =
            maps.second_derivatives(triangle, unit_point, true);

        if (q > 0)
          return;

        // The map has no higher derivatives.
        const auto clear = [](auto &...derivatives) {
          (std::fill(
             derivatives.begin(),
             derivatives.end(),
             typename std::decay_t<decltype(derivatives)>::value_type()),
           ...);
        };
        clear(output.jacobian_2nd_derivatives,
              output.jacobian_pushed_forward_2nd_derivatives,
              output.jacobian_3rd_derivatives,
              output.jacobian_pushed_forward_3rd_derivatives);
      }

      /**
       * @p share is the part of the face that @p face_rule covers.
       */
      void
      fill_face(const TriangleMaps  &maps,
                const unsigned int   face_no,
                const unsigned int   first_point,
                const Quadrature<1> &face_rule,
                const double         share,
                Output              &output) const
      {
        unsigned int triangle = 0;
        while (internal::face_of_triangle(triangle) != face_no)
          ++triangle;

        for (unsigned int q = 0; q < face_rule.size(); ++q)
          {
            const Point<2>    &point = rule.point(first_point + q);
            const Tensor<1, 2> form =
              cofactor(maps.jacobian(triangle, point)) *
              GeometryInfo<2>::unit_normal_vector[face_no];
            fill(maps, q, point, triangle, output);
            if (update_each & update_JxW_values)
              output.JxW_values[q] = share * face_rule.weight(q) * form.norm();
            if (update_each & update_normal_vectors)
              output.normal_vectors[q] = form / form.norm();
            if (update_each & update_boundary_forms)
              output.boundary_forms[q] = form;
          }
      }

      /// For faces, the points of all faces or subfaces.
      Quadrature<2> rule;

      const internal::GeometryReader<2> geometry;
    };



    /**
     * Only the derivatives of constants are right under this mapping.
     */
    template <typename Input, typename Result>
    void
    transform_zeros(const ArrayView<const Input> &input,
                    const ArrayView<Result>      &output)
    {
      for (const Input &derivative : input)
        AssertThrow(derivative.norm() == 0,
                    ExcMessage(
                      "Under MappingCrissCross, a mapped element such as FE_Q "
                      "or FE_DGP loses the linear functions. Use "
                      "FE_DGPNonparametric or an element of ncfe, or give it "
                      "an FEValues object with another mapping."));
      std::fill(output.begin(), output.end(), Result());
    }
  } // namespace



  template <int dim>
  Point<dim>
  MappingCrissCross<dim>::transform_unit_to_real_cell(const CellIterator &cell,
                                                      const Point<dim> &p) const
  {
    return TriangleMaps(internal::GeometryReader<dim>(*this)(cell))
      .real_point(p);
  }



  template <int dim>
  Point<dim>
  MappingCrissCross<dim>::transform_real_to_unit_cell(const CellIterator &cell,
                                                      const Point<dim> &p) const
  {
    return TriangleMaps(internal::GeometryReader<dim>(*this)(cell))
      .unit_point(p);
  }



#define NCFE_TRANSFORM(rank, ...)                       \
  template <int dim>                                    \
  void MappingCrissCross<dim>::transform(               \
    const ArrayView<const __VA_ARGS__> &input,          \
    const MappingKind,                                  \
    const InternalDataBase &,                           \
    const ArrayView<Tensor<(rank), dim>> &output) const \
  {                                                     \
    transform_zeros(input, output);                     \
  }

  NCFE_TRANSFORM(1, Tensor<1, dim>)
  NCFE_TRANSFORM(2, Tensor<2, dim>)
  NCFE_TRANSFORM(3, Tensor<3, dim>)
  NCFE_TRANSFORM(2, DerivativeForm<1, dim, dim>)
  NCFE_TRANSFORM(3, DerivativeForm<2, dim, dim>)
#undef NCFE_TRANSFORM



  template <int dim>
  UpdateFlags
  MappingCrissCross<dim>::requires_update_flags(const UpdateFlags flags) const
  {
    return flags;
  }



  template <int dim>
  std::unique_ptr<typename MappingCrissCross<dim>::InternalDataBase>
  MappingCrissCross<dim>::get_data(const UpdateFlags      flags,
                                   const Quadrature<dim> &quadrature) const
  {
    return std::make_unique<CrissCrossData>(*this, flags, quadrature);
  }



  template <int dim>
  std::unique_ptr<typename MappingCrissCross<dim>::InternalDataBase>
  MappingCrissCross<dim>::get_face_data(
    const UpdateFlags               flags,
    const hp::QCollection<dim - 1> &quadrature) const
  {
    return get_data(flags,
                    QProjector<dim>::project_to_all_faces(
                      ReferenceCells::Quadrilateral, quadrature));
  }



  template <int dim>
  std::unique_ptr<typename MappingCrissCross<dim>::InternalDataBase>
  MappingCrissCross<dim>::get_subface_data(
    const UpdateFlags          flags,
    const Quadrature<dim - 1> &quadrature) const
  {
    return get_data(flags,
                    QProjector<dim>::project_to_all_subfaces(
                      ReferenceCells::Quadrilateral, quadrature));
  }



  template <int dim>
  CellSimilarity::Similarity
  MappingCrissCross<dim>::fill_fe_values(
    const CellIterator              &cell,
    const CellSimilarity::Similarity similarity,
    const Quadrature<dim>           &quadrature,
    const InternalDataBase          &data,
    Output                          &output) const
  {
    const auto        &own = static_cast<const CrissCrossData &>(data);
    const TriangleMaps maps(own.geometry(cell));
    for (unsigned int q = 0; q < quadrature.size(); ++q)
      {
        const Point<dim>  &point    = quadrature.point(q);
        const unsigned int triangle = TriangleMaps::locate(point).triangle;
        own.fill(maps, q, point, triangle, output);
        if (data.update_each & update_JxW_values)
          output.JxW_values[q] =
            quadrature.weight(q) * determinant(maps.jacobian(triangle, point));
      }
    return own.geometry.follows_mesh() ? similarity :
                                         CellSimilarity::invalid_next_cell;
  }



  template <int dim>
  void
  MappingCrissCross<dim>::fill_fe_face_values(
    const CellIterator             &cell,
    const unsigned int              face_no,
    const hp::QCollection<dim - 1> &quadrature,
    const InternalDataBase         &data,
    Output                         &output) const
  {
    const auto &own = static_cast<const CrissCrossData &>(data);
    own.fill_face(TriangleMaps(own.geometry(cell)),
                  face_no,
                  internal::first_face_point<dim>(cell, face_no, quadrature),
                  quadrature[quadrature.size() == 1 ? 0 : face_no],
                  1,
                  output);
  }



  template <int dim>
  void
  MappingCrissCross<dim>::fill_fe_subface_values(
    const CellIterator        &cell,
    const unsigned int         face_no,
    const unsigned int         subface_no,
    const Quadrature<dim - 1> &quadrature,
    const InternalDataBase    &data,
    Output                    &output) const
  {
    const auto &own = static_cast<const CrissCrossData &>(data);
    own.fill_face(
      TriangleMaps(own.geometry(cell)),
      face_no,
      internal::first_subface_point<dim>(cell, face_no, subface_no, quadrature),
      quadrature,
      0.5,
      output);
  }



  template class MappingCrissCross<2>;
} // namespace ncfe
