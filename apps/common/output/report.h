#ifndef ncfe_common_report_h
#define ncfe_common_report_h

#include <deal.II/numerics/data_out.h>

#include <optional>

#include "../input/parameters.h"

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

  /**
   * All that a run prints and writes. No file is touched before the first cycle
   * has succeeded, and each is replaced atomically. All ranks call every
   * function.
   */
  class Report
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    Report(const Parameters &parameters, const std::string &directory);

    void
    print(const std::string &line) const;

    /**
     * Prints to standard error, once per @p topic; by default, per text.
     */
    void
    warn(const std::string &text, const std::string &topic = "");

    bool
    wants_graphics() const;

    /**
     * Writes the present cycle's VTU files.
     */
    template <int dim>
    void
    write_graphics(DataOut<dim>      &data_out,
                   const unsigned int geometry_order) const;

    void
    finish_cycle(const CycleResult &result);

    void
    print_table() const;

  private:
    /**
     * Those of the last cycles, one to a line.
     */
    std::string
    list_quantities() const;

    void
    replace_file(const std::string                         &name,
                 const std::function<void(std::ostream &)> &write) const;

    const Parameters           &parameters;
    const std::filesystem::path directory;
    const unsigned int          rank;
    std::vector<CycleResult>    cycles;
    std::set<std::string>       topics;
  };
} // namespace ncfe::apps

#endif
