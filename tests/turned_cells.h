#ifndef ncfe_tests_turned_cells_h
#define ncfe_tests_turned_cells_h

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>

namespace tests
{
  using namespace dealii;

  /**
   * Two distorted cells side by side, whose first vertices are moved on by some
   * corners. For half the choices they disagree about their edge's direction.
   */
  inline void
  create_turned_pair(const unsigned int left_turns,
                     const unsigned int right_turns,
                     Triangulation<2>  &tria)
  {
    const std::vector<Point<2>> points = {
      {0., 0.}, {1., -0.1}, {2.1, 0.}, {0., 1.}, {1.2, 1.1}, {1.9, 0.9}};
    std::vector<CellData<2>> cells(2);
    for (const unsigned int c : {0, 1})
      {
        const std::array<unsigned int, 4> corners = {{c, c + 1, c + 4, c + 3}};
        for (unsigned int j = 0; j < 4; ++j)
          cells[c].vertices[j ^ (j / 2)] =
            corners[(j + (c ? right_turns : left_turns)) % 4];
      }
    tria.create_triangulation(points, cells, SubCellData());
  }
} // namespace tests

#endif
