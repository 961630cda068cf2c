#ifndef ncfe_fe_warp_correction_h
#define ncfe_fe_warp_correction_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>

namespace ncfe
{
  /**
   * What to add to each shape function's gradient in a divergence, so that mass
   * is conserved across warped faces.
   *
   * Where a face of a hexahedron is not planar, the flux $\int_F v\cdot n$ does
   * not follow from the face's mean, and differs between its sides. A constant
   * pressure then drives a flow. With these constants, the integral of the
   * divergence is $\sum_F \bar v_F\cdot\int_F n$, on which neighbors agree.
   * They vanish on planar faces, in 2D, and for elements without face means.
   *
   * @p values is of a scalar element, and needs gradients and JxW values.
   */
  template <int dim>
  void
  compute_warp_corrections(const FEValues<dim>         &values,
                           std::vector<Tensor<1, dim>> &corrections)
  {
    corrections.assign(values.dofs_per_cell, {});
    if constexpr (dim == 3)
      if (const auto *own = internal::as_nonconforming(values.get_fe());
          own && own->get_definition().pressure_degree)
        {
          const auto vertices =
            values.get_mapping().get_vertices(values.get_cell());
          for (const unsigned int i : values.dof_indices())
            {
              const DoFFunctional<3> &functional =
                own->get_definition().functionals[i];
              if (functional.kind() == DoFFunctional<3>::Kind::face_mean)
                {
                  const unsigned int f      = functional.face_no();
                  const auto         corner = [&](const unsigned int v) {
                    return vertices[GeometryInfo<3>::face_to_cell_vertices(f,
                                                                           v)];
                  };
                  corrections[i] = (f % 2 ? 0.5 : -0.5) *
                                   cross_product_3d(corner(3) - corner(0),
                                                    corner(2) - corner(1));
                }

              double volume = 0;
              for (const unsigned int q : values.quadrature_point_indices())
                {
                  corrections[i] -= values.shape_grad(i, q) * values.JxW(q);
                  volume += values.JxW(q);
                }
              corrections[i] /= volume;
            }
        }
  }
} // namespace ncfe

#endif
