#ifndef ncfe_fe_fe_hu_zhang_moment_h
#define ncfe_fe_fe_hu_zhang_moment_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  /**
   * The space ER of FE_HuZhangBase, with real polynomials.
   *
   * DoF $k<m$ of an edge is the moment $\frac{2k+1}{2}\int_{-1}^1 uL_k$, taken
   * in the edge's direction. For even $m$, the cell's last DoF is the average
   * of moment $m$ over the four edges. The shape functions are a basis, so no
   * null vector exists.
   */
  template <int dim>
  class FE_HuZhangMoment : public FE_HuZhangBase<dim>
  {
  public:
    explicit FE_HuZhangMoment(
      const unsigned int      degree,
      const HuZhangEnrichment enrichment = HuZhangEnrichment::symmetric)
      : FE_HuZhangBase<dim>(degree,
                            FE_HuZhangBase<dim>::EdgeDoFs::moments,
                            false,
                            enrichment)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_HuZhangMoment>(*this);
    }
  };
} // namespace ncfe

#endif
