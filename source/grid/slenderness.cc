#include <ncfe/base/compatibility.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/mesh_parts.h>
#include <ncfe/grid/slenderness.h>

namespace ncfe
{
  namespace
  {
    /**
     * The mean of a face's edges in the direction @p d of the cell.
     */
    template <int dim>
    Tensor<1, dim>
    mean_edge(const typename Triangulation<dim>::cell_iterator &cell,
              const unsigned int                                f,
              const unsigned int                                d)
    {
      Tensor<1, dim> sum;
      for (const unsigned int v : cell->vertex_indices())
        if (((v >> (f / 2)) & 1) == f % 2 && !((v >> d) & 1))
          sum += cell->vertex(v | (1 << d)) - cell->vertex(v);
      return sum / (dim - 1.);
    }



    /**
     * The excess stiffness is about $(at/3)^2$ for the aspect ratio $a$ and the
     * taper $t$, and $(al/20)^2$ if both ends have the slope $l$.
     */
    template <int dim>
    bool
    is_thin_and_leans(const typename Triangulation<dim>::cell_iterator &cell,
                      const unsigned int                                along,
                      const unsigned int                                across)
    {
      const Tensor<1, dim> axis =
        cell->face(2 * along + 1)->center() - cell->face(2 * along)->center();
      const Tensor<1, dim> unit  = axis / axis.norm(),
                           left  = mean_edge<dim>(cell, 2 * along, across),
                           right = mean_edge<dim>(cell, 2 * along + 1, across),
                           mean  = (left + right) / 2;
      const double thickness     = (mean - (mean * unit) * unit).norm(),
                   aspect        = axis.norm() / thickness,
                   taper = std::abs((right - left) * unit) / (2 * thickness),
                   slope = std::abs(mean * unit) / thickness;
      return aspect > 4 && (aspect * taper > 1 || aspect * slope > 4.5);
    }
  } // namespace



  template <int dim>
  Slenderness
  measure_slenderness(const Triangulation<dim> &tria)
  {
    enum Sum
    {
      volume,
      surface,
      log_aspect,
      single,
      leaning
    };
    std::vector<double> sums(leaning + 1);
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const auto   shape   = internal::shape_of<dim>(cell);
          const double measure = shape.measure();

          std::array<double, dim> areas{};
          std::array<bool, dim>   is_single;
          is_single.fill(true);
          for (const unsigned int f : cell->face_indices())
            {
              Tensor<1, dim> area;
              std::copy_n(shape.vector_area(f).begin(), dim, &area[0]);
              const bool is_outside =
                cell->at_boundary(f) && !cell->has_periodic_neighbor(f);
              areas[f / 2] += area.norm();
              sums[surface] += is_outside * area.norm();
              is_single[f / 2] &= is_outside;
            }

          bool leans = false;
          for (unsigned int across = 0; across < dim; ++across)
            for (unsigned int along = 0; along < dim; ++along)
              leans |= along != across && !is_single[across] &&
                       is_thin_and_leans<dim>(cell, along, across);

          const auto [least, most] =
            std::minmax_element(areas.begin(), areas.end());
          sums[volume] += measure;
          sums[log_aspect] += measure * std::log(*most / *least);
          sums[single] += measure * is_single[most - areas.begin()];
          sums[leaning] += measure * leans;
        }
    Utilities::MPI::sum(sums, communicator_of(tria), sums);

    const MeshParts<dim> parts(tria);
    BoundingBox<dim>     box = parts.bounding_box(0);
    for (unsigned int part = 1; part < parts.size(); ++part)
      box.merge_with(parts.bounding_box(part));
    const double length = box.get_boundary_points().first.distance(
      box.get_boundary_points().second);
    return {length,
            sums[surface] > 0 ? 2 * sums[volume] / sums[surface] : length,
            std::exp(sums[log_aspect] / sums[volume]),
            sums[single] / sums[volume],
            sums[leaning] / sums[volume]};
  }



  template Slenderness
  measure_slenderness(const Triangulation<2> &);
  template Slenderness
  measure_slenderness(const Triangulation<3> &);
} // namespace ncfe
