#ifndef ncfe_tables_table_h
#define ncfe_tables_table_h

#include <array>
#include <string>
#include <vector>

namespace ncfe::tables
{
  /**
   * The errors in L2 and in the broken H1 seminorm.
   */
  using Errors = std::array<double, 2>;

  struct Row
  {
    unsigned int cells_per_direction;
    /// The dimension of the space.
    unsigned int dofs;
    Errors       ours, paper;
  };

  struct Table
  {
    std::string      name;
    std::string      caption;
    std::vector<Row> rows = {};
  };

  std::vector<Table>
  kim_et_al();

  std::vector<Table>
  hu_zhang();
} // namespace ncfe::tables

#endif
