#include <deal.II/grid/grid_generator.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>

#include <cstdint>

namespace ncfe
{
  namespace
  {
    using Index = std::array<std::uint64_t, 2>;

    /**
     * A number in [-1,1) that depends on the keys alone. It is the same on
     * every platform, which the standard distributions are not.
     */
    double
    hashed_uniform(const std::initializer_list<std::uint64_t> keys)
    {
      std::uint64_t state = 0;
      for (const std::uint64_t key : keys)
        {
          // One step of the SplitMix64 generator.
          state += key + 0x9e3779b97f4a7c15;
          state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
          state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
          state ^= state >> 31;
        }
      return std::ldexp(static_cast<double>(state >> 11), -52) - 1;
    }



    Point<2>
    lattice_node(const DistortedGrid &grid, const Index &node)
    {
      const Index n = {
        {std::uint64_t(grid.subdivisions[0]) << grid.refinements,
         std::uint64_t(grid.subdivisions[1]) << grid.refinements}};
      const auto is_inner = [&](const unsigned int d) {
        return node[d] > 0 && node[d] < n[d];
      };
      Point<2> p, spacing;
      for (unsigned int d = 0; d < 2; ++d)
        {
          spacing[d] = 1. / static_cast<double>(n[d]);
          p[d]       = static_cast<double>(node[d]) / static_cast<double>(n[d]);
        }

      const double pi = numbers::PI;
      if (grid.family == MeshFamily::smooth && is_inner(0) && is_inner(1))
        p += std::sin(2 * pi * p[1]) * Point<2>(0.06 * std::sin(2 * pi * p[0]),
                                                0.08 * std::sin(pi * p[0]));
      if (grid.family == MeshFamily::random && is_inner(0) && is_inner(1))
        for (unsigned int d = 0; d < 2; ++d)
          p[d] += grid.amplitude * spacing[d] *
                  hashed_uniform({grid.seed, n[0], node[0], node[1], d});
      if (grid.family == MeshFamily::checker && is_inner(0) && is_inner(1))
        p[0] += ((node[0] + node[1]) % 2 ? -1 : 1) * grid.amplitude *
                spacing[0] * std::sin(2 * pi * p[0]) * std::sin(pi * p[1]);
      if (grid.family == MeshFamily::trapezoid && is_inner(1) && node[1] % 2)
        p[1] += (node[0] % 2 ? -0.25 : 0.25) * spacing[1];

      for (unsigned int d = 0; d < 2; ++d)
        p[d] = (1 - p[d]) * grid.lower_corner[d] + p[d] * grid.upper_corner[d];
      return p;
    }



    /**
     * @p position counts the cells of this level from the lower corner.
     */
    void
    place_recursively(const DistortedGrid                   &grid,
                      const Triangulation<2>::cell_iterator &cell,
                      const Index                           &position)
    {
      const unsigned int level = cell->level();
      for (unsigned int v = 0; v < 4; ++v)
        if (level <= grid.refinements)
          {
            const unsigned int shift = grid.refinements - level;
            cell->vertex(v)          = lattice_node(grid,
                                           {{(position[0] + v % 2) << shift,
                                                      (position[1] + v / 2) << shift}});
          }
        else
          {
            // The midpoint of the parent's vertex v and the one that this
            // child shares with it, or the parent's center.
            const auto         parent = cell->parent();
            const unsigned int shared = position[0] % 2 + 2 * (position[1] % 2);
            const Point<2>     midpoint =
              (parent->vertex(v) + parent->vertex(shared)) / 2;
            if ((v ^ shared) != 3)
              cell->vertex(v) = midpoint;
            else if (grid.through_diagonals)
              cell->vertex(v) = diagonal_crossing({{parent->vertex(0),
                                                    parent->vertex(1),
                                                    parent->vertex(2),
                                                    parent->vertex(3)}});
            else
              cell->vertex(v) = parent->center();
          }

      for (unsigned int c = 0; c < cell->n_children(); ++c)
        place_recursively(grid,
                          cell->child(c),
                          {{2 * position[0] + c % 2, 2 * position[1] + c / 2}});
    }
  } // namespace



  void
  DistortedGrid::create(Triangulation<2> &tria) const
  {
    AssertThrow(amplitude >= 0 && amplitude < 0.25,
                ExcMessage("The amplitude of a random mesh is " +
                           internal::describe(amplitude) +
                           ". Choose one from 0 to below 0.25, which keeps "
                           "all cells convex."));
    for (unsigned int d = 0; d < 2; ++d)
      AssertThrow(lower_corner[d] < upper_corner[d] && subdivisions[d] > 0,
                  ExcMessage("The rectangle from " +
                             internal::describe(lower_corner) + " to " +
                             internal::describe(upper_corner) +
                             " has no cells. Give the lower corner first, and "
                             "at least one subdivision."));

    // The generator finds the sides by tolerances that suit the unit square.
    GridGenerator::subdivided_hyper_rectangle(
      tria, {subdivisions[0], subdivisions[1]}, {0., 0.}, {1., 1.}, true);
    tria.refine_global(refinements);
    place_vertices(tria);
  }



  void
  DistortedGrid::place_vertices(Triangulation<2> &tria) const
  {
    for (const auto &cell : tria.cell_iterators_on_level(0))
      {
        const std::uint64_t index = cell->index();
        place_recursively(*this,
                          cell,
                          {{index % subdivisions[0], index / subdivisions[0]}});
      }
    tria.signals.mesh_movement();
  }
} // namespace ncfe
