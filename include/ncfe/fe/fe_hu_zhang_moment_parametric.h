#ifndef ncfe_fe_fe_hu_zhang_moment_parametric_h
#define ncfe_fe_fe_hu_zhang_moment_parametric_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  /**
   * The paper's element $ER_m$ with moments: FE_HuZhangMoment with mapped
   * polynomials. Degree one is FE_RotatedQ1Parametric.
   *
   * @warning It keeps its order only on parallelograms.
   */
  template <int dim>
  class FE_HuZhangMomentParametric : public FE_HuZhangBase<dim>
  {
  public:
    explicit FE_HuZhangMomentParametric(
      const unsigned int      degree,
      const HuZhangEnrichment enrichment = HuZhangEnrichment::symmetric)
      : FE_HuZhangBase<dim>(degree,
                            FE_HuZhangBase<dim>::EdgeDoFs::moments,
                            true,
                            enrichment)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_HuZhangMomentParametric>(*this);
    }
  };
} // namespace ncfe

#endif
