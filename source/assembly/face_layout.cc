#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_partner.h>
#include <ncfe/kernels/chunk.h>

#include "face_layout.h"

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    using Corners =
      std::array<Point<dim>, GeometryInfo<dim>::vertices_per_face>;

    template <int dim>
    Corners<dim>
    unit_corners(const unsigned int face_no)
    {
      Corners<dim> corners;
      for (unsigned int v = 0; v < corners.size(); ++v)
        corners[v] = GeometryInfo<dim>::unit_cell_vertex(
          GeometryInfo<dim>::face_to_cell_vertices(face_no, v));
      return corners;
    }



    template <int dim>
    Corners<dim>
    real_corners(const typename CellLayout<dim>::Iterator &cell,
                 const unsigned int                        face_no)
    {
      Corners<dim> corners;
      for (unsigned int v = 0; v < corners.size(); ++v)
        corners[v] =
          cell->vertex(GeometryInfo<dim>::face_to_cell_vertices(face_no, v));
      return corners;
    }



    template <int dim>
    Point<dim>
    between(const Corners<dim> &corners, const Point<dim - 1> &place)
    {
      Point<dim> point = corners[0];
      for (unsigned int v = 1; v < corners.size(); ++v)
        point += GeometryInfo<dim - 1>::d_linear_shape_function(place, v) *
                 (corners[v] - corners[0]);
      return point;
    }



    /**
     * Where a face's vertices are on the neighbor's unit cell: at vertices of
     * its face, or if that is coarser also halfway between. Periodic faces have
     * any orientation, so positions decide. There is no answer for a periodic
     * face that is no translate of its partner.
     */
    template <int dim>
    std::optional<Corners<dim>>
    corners_in_neighbor(const typename CellLayout<dim>::Iterator &cell,
                        const typename CellLayout<dim>::Iterator &neighbor,
                        const std::array<unsigned int, 2>        &face_no,
                        const bool                                is_coarser)
    {
      const bool           is_periodic = cell->at_boundary(face_no[0]);
      const Tensor<1, dim> shift       = is_periodic ?
                                           periodic_partner(cell, face_no[0]).first :
                                           Tensor<1, dim>();
      const Corners<dim>   behind = real_corners<dim>(neighbor, face_no[1]),
                         unit     = unit_corners<dim>(face_no[1]);
      const unsigned int n        = is_coarser ? 3 : 2;

      Corners<dim> corners = real_corners<dim>(cell, face_no[0]);
      const double size    = corners[0].distance(corners.back());
      for (Point<dim> &corner : corners)
        {
          std::pair<double, Point<dim - 1>> nearest(HUGE_VAL, {});
          for (unsigned int k = 0; k < (dim == 2 ? n : n * n); ++k)
            {
              Point<dim - 1> place;
              for (unsigned int d = 0, rest = k; d + 1 < dim; ++d, rest /= n)
                place[d] = rest % n / (n - 1.);
              if (const double distance =
                    between(behind, place).distance_square(corner + shift);
                  distance < nearest.first)
                nearest = {distance, place};
            }

          // A manifold moves the vertices that halve a face.
          if (is_periodic &&
              !(std::sqrt(nearest.first) < (is_coarser ? 0.3 : 1e-3) * size))
            return {};
          corner = between(unit, nearest.second);
        }
      return corners;
    }



    /**
     * Of two sides of the same size, one must come first. Preferring odd face
     * numbers keeps the groups of a structured mesh few.
     */
    template <typename Iterator>
    bool
    comes_first(const Iterator                    &cell,
                const Iterator                    &neighbor,
                const std::array<unsigned int, 2> &face_no)
    {
      if (cell->level() != neighbor->level())
        return cell->level() > neighbor->level();
      if (face_no[0] != face_no[1])
        return std::pair(face_no[0] % 2, face_no[0]) >
               std::pair(face_no[1] % 2, face_no[1]);
      return cell->id() < neighbor->id();
    }
  } // namespace



  template <int dim>
  class FaceLayout<dim>::Sorter
  {
  public:
    Sorter(const CellLayout<dim> &cells, const unsigned int n_sides)
    {
      AssertThrow(cells.tria->all_reference_cells_are_hyper_cube(),
                  ExcMessage("Face terms need quadrilaterals or hexahedra. On "
                             "other cells, loop over FEFaceValues."));
      layout.n_sides = n_sides;
    }

    void
    add(const std::array<unsigned int, 2> &cells, const Group &group)
    {
      std::uint64_t key = 8 * group.face_no[0] + group.face_no[1];
      for (const Point<dim> &corner : group.corners[1])
        for (unsigned int d = 0; d < dim; ++d)
          key = 3 * key + std::lround(2 * corner[d]);
      const auto [place, is_new] = numbers.emplace(key, runs.size());
      if (is_new)
        {
          layout.groups.push_back(group);
          runs.emplace_back();
        }

      std::vector<Face> &run = runs[place->second];
      run.push_back({cells, place->second});
      if (run.size() == chunk_size)
        close(run);
    }

    FaceLayout
    finish()
    {
      for (std::vector<Face> &run : runs)
        close(run);
      return std::move(layout);
    }

  private:
    void
    close(std::vector<Face> &run)
    {
      layout.faces.insert(layout.faces.end(), run.begin(), run.end());
      run.clear();
    }

    FaceLayout                            layout;
    std::map<std::uint64_t, unsigned int> numbers;
    std::vector<std::vector<Face>>        runs;
  };



  template <int dim>
  FaceLayout<dim>
  FaceLayout<dim>::boundary(const CellLayout<dim> &cells)
  {
    Sorter sorter(cells, 1);
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (const unsigned int f : GeometryInfo<dim>::face_indices())
        if (has_boundary_id(cells[c]->face(f)))
          sorter.add({{c, c}},
                     {{{f, f}},
                      {{unit_corners<dim>(f), unit_corners<dim>(f)}}});
    return sorter.finish();
  }



  template <int dim>
  FaceLayout<dim>
  FaceLayout<dim>::interior(const CellLayout<dim> &cells,
                            const bool             skips_turned_faces)
  {
    std::vector<unsigned int> numbers(cells.tria->n_active_cells());
    for (unsigned int c = 0; c < cells.size_with_ghosts(); ++c)
      numbers[cells[c]->active_cell_index()] = c;

    Sorter sorter(cells, 2);
    for (unsigned int c = 0; c < cells.size_with_ghosts(); ++c)
      for (const unsigned int f : GeometryInfo<dim>::face_indices())
        {
          const auto cell        = cells[c];
          const bool is_periodic = cell->at_boundary(f);
          if (is_periodic ? !cell->has_periodic_neighbor(f) :
                            cell->face(f)->has_children())
            continue;
          const auto neighbor = cell->neighbor_or_periodic_neighbor(f);
          if (neighbor->has_children() || neighbor->is_artificial() ||
              (c >= cells.size() && !neighbor->is_locally_owned()))
            continue;

          const bool                        is_coarser = is_periodic ?
                                                           neighbor->level() < cell->level() :
                                                           cell->neighbor_is_coarser(f);
          const std::array<unsigned int, 2> face_no    = {
               {f,
             is_periodic ? periodic_partner(cell, f).second :
                              cell->neighbor_face_no(f)}};
          if (!is_coarser && !comes_first(cell, neighbor, face_no))
            continue;
          const auto behind =
            corners_in_neighbor<dim>(cell, neighbor, face_no, is_coarser);
          AssertThrow(behind || skips_turned_faces,
                      ExcMessage(
                        "The periodic face at " +
                        describe(cell->face(f)->center()) +
                        " is no translate of its partner. Mesh both "
                        "sides alike. With a rotation between them, "
                        "integrate over faces by FEInterfaceValues, and "
                        "refine by JumpErrorEstimator."));
          if (behind)
            sorter.add({{c, numbers[neighbor->active_cell_index()]}},
                       {face_no, {{unit_corners<dim>(f), *behind}}});
        }
    return sorter.finish();
  }



  template <int dim>
  Quadrature<dim>
  FaceLayout<dim>::Group::project(const Quadrature<dim - 1> &rule,
                                  const unsigned int         side) const
  {
    std::vector<Point<dim>> points;
    for (const Point<dim - 1> &place : rule.get_points())
      points.push_back(between(corners[side], place));
    return {points, rule.get_weights()};
  }



  template class FaceLayout<2>;
  template class FaceLayout<3>;
} // namespace ncfe::internal
