#ifndef ncfe_fe_warp_correction_h
#define ncfe_fe_warp_correction_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>

namespace ncfe
{
  namespace internal
  {
    /**
     * The face through which a shape function has a flux, or -1.
     */
    inline int
    face_of_flux(const DoFFunctional<3> &functional)
    {
      return functional.kind() == DoFFunctional<3>::Kind::face_mean ?
               int(functional.face_no()) :
               -1;
    }
  } // namespace internal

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
          const CellGeometry<3> cell(
            ArrayView<const Point<3>>(vertices.data(), vertices.size()));
          for (const unsigned int i : values.dof_indices())
            {
              if (const int f = internal::face_of_flux(
                    own->get_definition().functionals[i]);
                  f >= 0)
                std::copy_n(cell.multilinear().vector_area(f).begin(),
                            dim,
                            &corrections[i][0]);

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
