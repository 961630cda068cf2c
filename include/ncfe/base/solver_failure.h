#ifndef ncfe_base_solver_failure_h
#define ncfe_base_solver_failure_h

#include <ncfe/base/config.h>

namespace ncfe
{
  /**
   * Thrown, on all ranks, when a solver fails on valid input. Another method
   * may then succeed.
   */
  class SolverFailure : public ExcMessage
  {
  public:
    explicit SolverFailure(const std::string &message)
      : ExcMessage(message)
    {}
  };
} // namespace ncfe

#endif
