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
    template <int dim>
    int
    face_of_flux(const DoFFunctional<dim> &functional)
    {
      return functional.kind() == DoFFunctional<dim>::Kind::face_mean ?
               int(functional.face_no()) :
               -1;
    }

    /**
     * Whether an element is a velocity with nothing but a mean on each face.
     */
    template <int dim>
    bool
    takes_warp_corrections(const FiniteElement<dim> &fe)
    {
      const auto *own = as_nonconforming(fe);
      return own && own->get_definition().pressure_degree &&
             fe.n_dofs_per_face() == 1;
    }
  } // namespace internal

  /**
   * What to add to each shape function's gradient in a divergence, so that mass
   * is conserved across warped faces and curved edges.
   *
   * Where a face is not planar, the flux $\int_F v\cdot n$ does
   * not follow from the face's mean, and differs between its sides. A constant
   * pressure then drives a flow. With these constants, the integral of the
   * divergence is $\sum_F \bar v_F\cdot\int_F n$, on which neighbors agree.
   * For a curved face, the last integral is over the straight one. They vanish
   * on planar faces, and for elements with other DoFs on faces than one mean.
   *
   * @p values is of a scalar element, and needs gradients and JxW values.
   */
  template <int dim>
  void
  compute_warp_corrections(const FEValues<dim>         &values,
                           std::vector<Tensor<1, dim>> &corrections)
  {
    corrections.assign(values.dofs_per_cell, {});
    if (!internal::takes_warp_corrections(values.get_fe()))
      return;
    const CellGeometry<dim> cell =
      internal::GeometryReader<dim>(values.get_mapping())(values.get_cell());
    if (dim == 2 && !cell.is_curved())
      return;

    const auto &functionals =
      internal::as_nonconforming(values.get_fe())->get_definition().functionals;
    for (const unsigned int i : values.dof_indices())
      {
        if (const int f = internal::face_of_flux(functionals[i]); f >= 0)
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
} // namespace ncfe

#endif
