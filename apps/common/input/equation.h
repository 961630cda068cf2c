#ifndef ncfe_common_equation_h
#define ncfe_common_equation_h

namespace ncfe::apps
{
  /**
   * What an application solves. Defaults and the choice of elements depend on
   * it.
   */
  enum class Equation
  {
    elliptic,
    plate,
    flow,
    elasticity
  };
} // namespace ncfe::apps

#endif
