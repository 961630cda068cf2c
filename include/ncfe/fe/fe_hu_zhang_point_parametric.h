#ifndef ncfe_fe_fe_hu_zhang_point_parametric_h
#define ncfe_fe_fe_hu_zhang_point_parametric_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  /**
   * The paper's element $ER_m$ whose DoFs on an edge are the values at the $m$
   * Gauss points, for odd $m$. It has the local space of
   * FE_HuZhangMomentParametric, but another global one.
   *
   * @warning It keeps its order only on parallelograms. Neumann and Robin terms
   * must use `QGauss(m)`, which default_face_quadrature() returns: with exact
   * integrals it fails the patch test.
   */
  template <int dim>
  class FE_HuZhangPointParametric : public FE_HuZhangBase<dim>
  {
  public:
    explicit FE_HuZhangPointParametric(
      const unsigned int      degree,
      const HuZhangEnrichment enrichment = HuZhangEnrichment::symmetric)
      : FE_HuZhangBase<dim>(degree,
                            FE_HuZhangBase<dim>::EdgeDoFs::gauss_points,
                            true,
                            enrichment)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_HuZhangPointParametric>(*this);
    }

    Quadrature<dim - 1>
    default_face_quadrature() const override
    {
      return QGauss<dim - 1>(this->n_dofs_per_line());
    }
  };
} // namespace ncfe

#endif
