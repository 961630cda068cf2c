#include <deal.II/grid/grid_generator.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>

#include <bitset>
#include <cstdint>

#include "fully_distributed.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    using LatticeIndex = std::array<std::uint64_t, dim>;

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



    template <int dim>
    Point<dim>
    lattice_node(const DistortedLattice<dim> &grid,
                 const LatticeIndex<dim>     &node)
    {
      LatticeIndex<dim> n;
      Point<dim>        p, spacing;
      std::bitset<dim>  is_inner;
      for (unsigned int d = 0; d < dim; ++d)
        {
          n[d]       = std::uint64_t(grid.subdivisions[d]) << grid.refinements;
          spacing[d] = 1. / static_cast<double>(n[d]);
          p[d]       = static_cast<double>(node[d]) / static_cast<double>(n[d]);
          is_inner[d] = node[d] > 0 && node[d] < n[d];
        }
      const auto sines = [p](const double in_x, const double in_others) {
        double product = std::sin(in_x * numbers::PI * p[0]);
        for (unsigned int d = 1; d < dim; ++d)
          product *= std::sin(in_others * numbers::PI * p[d]);
        return product;
      };
      const std::uint64_t layer = dim == 3 ? node[dim - 1] : 0;

      for (unsigned int d = 0; d < dim; ++d)
        {
          if (grid.family == MeshFamily::smooth && is_inner.all())
            p[d] += d == 0 ? 0.06 * sines(2, 2) : 0.08 * sines(1, 2);
          if (grid.family == MeshFamily::random && is_inner.all())
            p[d] += grid.amplitude * spacing[d] *
                    hashed_uniform(
                      {grid.seed, n[0], node[0], node[1], d + 3 * layer});
          if (grid.family == MeshFamily::checker && is_inner.all() && d == 0)
            p[d] += ((node[0] + node[1] + layer) % 2 ? -1 : 1) *
                    grid.amplitude * spacing[0] * sines(2, 1);
          if (grid.family == MeshFamily::trapezoid && d > 0 && is_inner[d] &&
              node[d] % 2)
            p[d] += (node[0] % 2 ? -0.25 : 0.25) * spacing[d];
          p[d] =
            (1 - p[d]) * grid.lower_corner[d] + p[d] * grid.upper_corner[d];
        }
      return p;
    }



    /**
     * Vertex @p v of the child that shares the vertex @p shared with its
     * parent.
     */
    template <int dim>
    Point<dim>
    bisection_node(const DistortedLattice<dim>                      &grid,
                   const typename Triangulation<dim>::cell_iterator &parent,
                   const unsigned int                                shared,
                   const unsigned int                                v)
    {
      const unsigned int between = v ^ shared;
      if constexpr (dim == 2)
        if (between == 3 && grid.through_diagonals)
          return diagonal_crossing({{parent->vertex(0),
                                     parent->vertex(1),
                                     parent->vertex(2),
                                     parent->vertex(3)}});

      Point<dim> sum;
      double     count = 0;
      for (const unsigned int w : parent->vertex_indices())
        if ((w | between) == (shared | between))
          {
            sum += parent->vertex(w);
            ++count;
          }
      return sum / count;
    }



    /**
     * @p position counts the cells of this level from the lower corner.
     */
    template <int dim>
    void
    place_recursively(const DistortedLattice<dim>                      &grid,
                      const typename Triangulation<dim>::cell_iterator &cell,
                      const LatticeIndex<dim> &position,
                      std::vector<bool>       &is_placed)
    {
      const auto moved = [&](const unsigned int factor,
                             const unsigned int corner,
                             const unsigned int shift) {
        LatticeIndex<dim> index;
        for (unsigned int d = 0; d < dim; ++d)
          index[d] = (factor * position[d] + ((corner >> d) & 1)) << shift;
        return index;
      };
      unsigned int shared = 0;
      for (unsigned int d = 0; d < dim; ++d)
        shared |= (position[d] % 2) << d;

      // On the lattice, a parent's vertices are its children's.
      const unsigned int level = cell->level();
      if (level >= grid.refinements || cell->is_active())
        for (unsigned int v = 0; v < 1 << dim; ++v)
          if (auto flag = is_placed[cell->vertex_index(v)]; !flag)
            {
              flag = true;
              cell->vertex(v) =
                level <= grid.refinements ?
                  lattice_node<dim>(grid,
                                    moved(1, v, grid.refinements - level)) :
                  bisection_node(grid, cell->parent(), shared, v);
            }
      for (unsigned int c = 0; c < cell->n_children(); ++c)
        place_recursively<dim>(grid, cell->child(c), moved(2, c, 0), is_placed);
    }
  } // namespace



  template <int dim>
  void
  DistortedLattice<dim>::create(Triangulation<dim> &tria) const
  {
    AssertThrow(
      amplitude >= 0 && amplitude < 0.25,
      ExcMessage(
        "The amplitude of a random mesh is " + internal::describe(amplitude) +
        ". Choose one from 0 to below 0.25, which keeps all cells convex."));
    AssertThrow(dim == 2 || !through_diagonals,
                ExcMessage("The diagonals of a hexahedron need not cross. "
                           "Split it at its center."));
    for (unsigned int d = 0; d < dim; ++d)
      AssertThrow(lower_corner[d] < upper_corner[d] && subdivisions[d] > 0,
                  ExcMessage("The box from " +
                             internal::describe(lower_corner) + " to " +
                             internal::describe(upper_corner) +
                             " has no cells. Give the lower corner first, and "
                             "at least one subdivision."));

    if (internal::is_fully_distributed(tria))
      {
        Triangulation<dim> serial;
        create(serial);
        return tria.copy_triangulation(serial);
      }

    // The generator finds the sides by tolerances that suit the unit cell.
    GridGenerator::subdivided_hyper_rectangle(
      tria,
      std::vector<unsigned int>(subdivisions.begin(), subdivisions.end()),
      Point<dim>(),
      DistortedLattice().upper_corner,
      true);
    tria.refine_global(refinements);
    place_vertices(tria);
  }



  template <int dim>
  void
  DistortedLattice<dim>::place_vertices(Triangulation<dim> &tria) const
  {
    std::vector<bool> is_placed(tria.n_vertices());
    for (const auto &cell : tria.cell_iterators_on_level(0))
      {
        LatticeIndex<dim> position;
        std::uint64_t     rest = internal::is_fully_distributed(tria) ?
                                   cell->id().get_coarse_cell_id() :
                                   cell->index();
        for (unsigned int d = 0; d < dim; rest /= subdivisions[d++])
          position[d] = rest % subdivisions[d];
        place_recursively<dim>(*this, cell, position, is_placed);
      }
    tria.signals.mesh_movement();
  }



  template struct DistortedLattice<2>;
  template struct DistortedLattice<3>;
} // namespace ncfe
