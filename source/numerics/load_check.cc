#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/fe/sampled_functionals.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/load_check.h>

namespace ncfe
{
  namespace
  {
    /// Relative to the integral of the load's absolute value.
    constexpr double load_tolerance = 0.03;

    /**
     * Bisects cells or faces until the load is even on each part.
     */
    template <int dim>
    class LoadCheck
    {
    public:
      static constexpr unsigned int whole_cell = 2 * dim;

      LoadCheck(const BoundedFunction<dim> &load,
                const MPI_Comm              communicator,
                const Quadrature<dim>      &cell_rule,
                const Quadrature<dim - 1>  &face_rule)
        : load(load)
        , communicator(communicator)
      {
        for (unsigned int f = 0; f < whole_cell; ++f)
          rules[f] = {{project_to_face<dim>(face_rule, f),
                       project_to_face<dim>(QGauss<dim - 1>(3), f)}};
        rules[whole_cell] = {{cell_rule, QGauss<dim>(3)}};
      }

      void
      add(const CellGeometry<dim> &cell, const unsigned int face_no)
      {
        Region region{cell, face_no};
        if (!visit(region, {regions.size(), {}, 1}))
          regions.push_back(region);
      }

      /**
       * Most loads hardly vary across many consecutive cells.
       */
      void
      add(const std::vector<typename Triangulation<dim>::cell_iterator> &cells)
      {
        std::array<Interval, dim> box;
        double                    measure = 0;
        for (const auto &cell : cells)
          {
            for (unsigned int v = 0; v < 1 << dim; ++v)
              for (unsigned int d = 0; d < dim; ++d)
                box[d].include(cell->vertex(v)[d]);
            measure += cell->measure();
          }
        const auto [lower, upper] = load.range(box);
        if (const double size = std::abs(lower + upper) / 2;
            std::isfinite(size) && upper - lower <= size / 10)
          even_total += size * measure;
        else
          for (const auto &cell : cells)
            add(CellGeometry<dim>(cell), whole_cell);
      }

      /**
       * All ranks must call it.
       */
      std::optional<MissedPatch<dim>>
      finding()
      {
        constexpr double most_parts = 3e5;
        double           total = 0, uncertainty = 0;
        for (unsigned int level = 0;; ++level)
          {
            total       = sum(even_total + uneven_total);
            uncertainty = sum(uneven_spread);
            if (uncertainty <= load_tolerance / 2 * total || level == 40 ||
                sum(static_cast<double>(uneven.size())) * (1 << dim) >
                  most_parts)
              break;
            bisect();
          }
        for (const Part &part : uneven)
          regions[part.region].integral += part.integral;

        // A smooth load that only the chosen rule misses is that rule's matter.
        std::array<double, 2> errors{};
        double                worst = 0;
        Point<dim>            place;
        for (const Region &region : regions)
          for (unsigned int k = 0; k < 2; ++k)
            {
              const double error = std::abs(
                integrate(region, {0, {}, 1}, rules[region.face_no][k]) -
                region.integral);
              errors[k] += error;
              if (k == 0 && error >= worst)
                std::tie(worst, place) =
                  std::pair(error, region.cell.real_point(center_of(region)));
            }
        const double error = sum(errors[0]), of_finer_rule = sum(errors[1]);
        const bool   is_unseen = total == 0 && uncertainty > 0;
        if (!is_unseen &&
            (error <= std::max(load_tolerance * total, uncertainty / 2) ||
             of_finer_rule <= load_tolerance / 3 * total))
          return {};

        if (internal::n_ranks(communicator) > 1)
          place = Utilities::MPI::broadcast(
            communicator,
            place,
            Utilities::MPI::min_max_avg(regions.empty() ? -1 : worst,
                                        communicator)
              .max_index);
        return MissedPatch<dim>{place,
                                is_unseen ? std::nullopt :
                                            std::optional(error / total)};
      }

    private:
      /**
       * A cell or a face on which the load is not even.
       */
      struct Region
      {
        CellGeometry<dim> cell;
        unsigned int      face_no;
        double            integral = 0;
      };

      /**
       * A box in the unit cell, which is flattened onto the face.
       */
      struct Part
      {
        std::size_t region;
        Point<dim>  corner;
        double      width;
        double      integral = 0;
      };

      double
      sum(const double value) const
      {
        return internal::n_ranks(communicator) > 1 ?
                 Utilities::MPI::sum(value, communicator) :
                 value;
      }

      static Point<dim>
      unit_point(const Region     &region,
                 const Part       &part,
                 const Point<dim> &inside)
      {
        Point<dim> point = part.corner + part.width * inside;
        if (region.face_no != whole_cell)
          point[region.face_no / 2] = region.face_no % 2;
        return point;
      }

      static Point<dim>
      center_of(const Region &region, const Part &part = {0, {}, 1})
      {
        return unit_point(region,
                          part,
                          GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1) /
                            2);
      }

      static double
      measure_at(const Region &region, const Part &part, const Point<dim> &unit)
      {
        const Tensor<2, dim> jacobian = part.width * region.cell.jacobian(unit);
        return determinant(jacobian) *
               (region.face_no == whole_cell ?
                  1 :
                  invert(jacobian)[region.face_no / 2].norm());
      }

      /**
       * A singularity that a point happens to meet does not count.
       */
      double
      value_at(const Point<dim> &point) const
      {
        const double value = load.value(point);
        return std::isfinite(value) ? value : 0;
      }

      double
      integrate(const Region          &region,
                const Part            &part,
                const Quadrature<dim> &rule) const
      {
        double integral = 0;
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            const Point<dim> unit = unit_point(region, part, rule.point(q));
            integral += value_at(region.cell.real_point(unit)) *
                        rule.weight(q) * measure_at(region, part, unit);
          }
        return integral;
      }

      /**
       * Returns whether the load is even on the part.
       */
      bool
      visit(Region &region, Part part)
      {
        // A jump along the rim is no jump within.
        constexpr double          margin = 1e-6;
        std::array<Interval, dim> box;
        const Point<dim>          center = center_of(region, part);
        for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
          {
            const Point<dim> corner =
              unit_point(region, part, GeometryInfo<dim>::unit_cell_vertex(v));
            const Point<dim> x =
              region.cell.real_point(corner + margin * (center - corner));
            for (unsigned int d = 0; d < dim; ++d)
              box[d].include(x[d]);
          }

        const auto [lower, upper] = load.range(box);
        const double value        = value_at(region.cell.real_point(center));
        const double measure      = measure_at(region, part, center);
        const double spread =
          std::isfinite(upper - lower) ? upper - lower : 4 * std::abs(value);
        if (spread <= std::abs(value) / 2)
          {
            even_total += std::abs(value) * measure;
            if (part.width < 1)
              region.integral += integrate(region, part, rule_on_parts);
            return true;
          }
        part.integral = value * measure;
        uneven_total += std::abs(part.integral);
        uneven_spread += spread * measure;
        uneven.push_back(part);
        return false;
      }

      void
      bisect()
      {
        uneven_total = uneven_spread = 0;
        for (const Part &part : std::exchange(uneven, {}))
          for (const unsigned int c : GeometryInfo<dim>::vertex_indices())
            if (Region &region = regions[part.region];
                ((c >> (region.face_no / 2)) & 1) == 0)
              visit(region,
                    {part.region,
                     part.corner +
                       part.width / 2 * GeometryInfo<dim>::unit_cell_vertex(c),
                     part.width / 2});
      }

      const BoundedFunction<dim> &load;
      const MPI_Comm              communicator;

      /// By face: the chosen rule, and one that suffices for smooth loads.
      std::array<std::array<Quadrature<dim>, 2>, whole_cell + 1> rules;
      const QGauss<dim> rule_on_parts{2};

      std::vector<Region> regions;
      std::vector<Part>   uneven;
      double              even_total = 0, uneven_total = 0, uneven_spread = 0;
    };
  } // namespace



  template <int dim>
  std::optional<MissedPatch<dim>>
  find_missed_patch(const BoundedFunction<dim> &load,
                    const Triangulation<dim>   &tria,
                    const Quadrature<dim>      &rule)
  {
    LoadCheck<dim> check(load, communicator_of(tria), rule, QGauss<dim - 1>(1));
    std::vector<typename Triangulation<dim>::cell_iterator> group;
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          if (group.size() == 64)
            check.add(std::exchange(group, {}));
          group.push_back(cell);
        }
    if (!group.empty())
      check.add(group);
    return check.finding();
  }



  template <int dim>
  std::optional<MissedPatch<dim>>
  find_missed_patch(const BoundedFunction<dim>         &load,
                    const Triangulation<dim>           &tria,
                    const std::set<types::boundary_id> &ids,
                    const Quadrature<dim - 1>          &rule)
  {
    LoadCheck<dim> check(load, communicator_of(tria), QGauss<dim>(1), rule);
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const unsigned int f : cell->face_indices())
          if (ids.count(boundary_id_of(cell->face(f))))
            check.add(CellGeometry<dim>(cell), f);
    return check.finding();
  }



#define NCFE_INSTANTIATE(dim)                                        \
  template std::optional<MissedPatch<(dim)>> find_missed_patch(      \
    const BoundedFunction<dim> &,                                    \
    const Triangulation<dim> &,                                      \
    const Quadrature<dim> &);                                        \
  template std::optional<MissedPatch<(dim)>> find_missed_patch<dim>( \
    const BoundedFunction<dim> &,                                    \
    const Triangulation<dim> &,                                      \
    const std::set<types::boundary_id> &,                            \
    const Quadrature<(dim)-1> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
