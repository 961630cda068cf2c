#ifndef ncfe_source_assembly_face_values_h
#define ncfe_source_assembly_face_values_h

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>
#include <ncfe/grid/mapping_criss_cross.h>

#include "face_layout.h"

namespace ncfe::internal
{
  /**
   * An element's shape functions on the sides of the faces of a FaceLayout.
   * Unlike with FEFaceValues, the points of two sides always match.
   */
  template <int dim>
  class FaceValues
  {
  public:
    FaceValues(const Mapping<dim>        &mapping,
               const FiniteElement<dim>  &fe,
               const Quadrature<dim - 1> &rule,
               const UpdateFlags          flags,
               const CellLayout<dim>     &cells,
               const FaceLayout<dim>     &faces)
      : mapping(mapping)
      , fe(fe)
      , rule(rule)
      , flags(flags)
      , cells(cells)
      , faces(faces)
      , of_groups(faces.groups.size())
      , JxW(rule.size())
      , normals(rule.size())
    {}

    /**
     * With `update_jacobians`, the first side also sets #JxW and #normals.
     */
    const FEValues<dim> &
    reinit(const typename FaceLayout<dim>::Face &face, const unsigned int side)
    {
      const auto &group  = faces.groups[face.group];
      auto       &values = of_groups[face.group][side];
      if (!values)
        values = std::make_unique<FEValues<dim>>(mapping,
                                                 fe,
                                                 points_on(group, side),
                                                 flags);
      values->reinit(cells[face.cells[side]]);

      if (side == 0 && (flags & update_jacobians))
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            const Tensor<1, dim> normal =
              cofactor(Tensor<2, dim>(values->jacobian(q))) *
              GeometryInfo<dim>::unit_normal_vector[group.face_no[0]];
            JxW[q]     = rule.weight(q) * normal.norm();
            normals[q] = normal / normal.norm();
          }
      return *values;
    }

  private:
    Quadrature<dim>
    points_on(const typename FaceLayout<dim>::Group &group,
              const unsigned int                     side) const
    {
      Quadrature<dim> projected = group.project(rule, side);
      if (!is_criss_cross(mapping))
        return projected;

      // The Jacobian jumps at the ends of an edge.
      std::vector<Point<dim>> points = projected.get_points();
      for (Point<dim> &point : points)
        {
          double &along = point[group.face_no[side] < 2];
          along         = std::clamp(along, 1e-15, 1 - 1e-15);
        }
      return {points, projected.get_weights()};
    }

    const Mapping<dim>       &mapping;
    const FiniteElement<dim> &fe;
    const Quadrature<dim - 1> rule;
    const UpdateFlags         flags;
    const CellLayout<dim>    &cells;
    const FaceLayout<dim>    &faces;

    std::vector<std::array<std::unique_ptr<FEValues<dim>>, 2>> of_groups;

  public:
    std::vector<double>         JxW;
    std::vector<Tensor<1, dim>> normals;
  };
} // namespace ncfe::internal

#endif
