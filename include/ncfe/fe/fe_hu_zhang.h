#ifndef ncfe_fe_fe_hu_zhang_h
#define ncfe_fe_fe_hu_zhang_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  /**
   * The space R of FE_HuZhangBase, with real polynomials. Its functions are
   * continuous at the $m$ Gauss points of each edge.
   *
   * Their values there obey the GaussPointRelation, so the shape functions are
   * a frame, with one function more than the space has dimensions. Each vertex
   * has one, and each edge $m-1$, at the Gauss-Lobatto points. Up to degree
   * $m-1$, these have the edge moments of FE_Q's functions. For even $m$ they
   * are continuous, and the cell's last function is the bubble, which is $L_m$
   * on each edge.
   *
   * Coefficients are no point values, and a direct solver may need
   * NullVectors. Interpolation takes the values at the nodes and the moments in
   * the cell, and no bubble. Degree one is FE_ParkSheen.
   */
  template <int dim>
  class FE_HuZhang : public FE_HuZhangBase<dim>
  {
  public:
    explicit FE_HuZhang(
      const unsigned int      degree,
      const HuZhangEnrichment enrichment = HuZhangEnrichment::symmetric)
      : FE_HuZhangBase<dim>(degree,
                            FE_HuZhangBase<dim>::EdgeDoFs::frame,
                            false,
                            enrichment)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_HuZhang>(*this);
    }
  };
} // namespace ncfe

#endif
