#ifndef ncfe_common_cycle_result_h
#define ncfe_common_cycle_result_h

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ncfe::apps
{
  /**
   * What one solve adds to `results.json`.
   */
  struct CycleResult
  {
    using Figures = std::vector<std::pair<std::string, double>>;

    std::uint64_t               cells = 0;
    std::uint64_t               dofs  = 0;
    std::string                 solver, assembly;
    std::optional<unsigned int> iterations;
    Figures                     seconds;
    Figures                     errors;
    Figures                     quantities;
  };
} // namespace ncfe::apps

#endif
