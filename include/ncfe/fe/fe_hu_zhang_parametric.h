#ifndef ncfe_fe_fe_hu_zhang_parametric_h
#define ncfe_fe_fe_hu_zhang_parametric_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  /**
   * The paper's elements $R_m$ and $R_m^+$: FE_HuZhang with mapped polynomials.
   *
   * @warning It keeps its order only on parallelograms.
   */
  template <int dim>
  class FE_HuZhangParametric : public FE_HuZhangBase<dim>
  {
  public:
    explicit FE_HuZhangParametric(
      const unsigned int      degree,
      const HuZhangEnrichment enrichment = HuZhangEnrichment::symmetric)
      : FE_HuZhangBase<dim>(degree,
                            FE_HuZhangBase<dim>::EdgeDoFs::frame,
                            true,
                            enrichment)
    {}

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_HuZhangParametric>(*this);
    }
  };
} // namespace ncfe

#endif
