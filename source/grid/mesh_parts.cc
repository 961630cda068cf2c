#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_parts.h>

#include <boost/pending/disjoint_sets.hpp>
#include <boost/serialization/map.hpp>

#include "fully_distributed.h"

namespace ncfe
{
  namespace
  {
    /**
     * A part is named after the first of its coarse cells.
     */
    using PartName              = types::coarse_cell_id;
    constexpr PartName nameless = numbers::invalid_coarse_cell_id;

    template <typename Cell>
    unsigned int
    root_index(Cell cell)
    {
      while (cell->level() > 0)
        cell = cell->parent();
      return cell->index();
    }



    /**
     * Passes the smallest names from rank to rank, until each set of coarse
     * cells has that of its whole part.
     */
    template <int dim>
    void
    agree_on_names(const Triangulation<dim>            &tria,
                   boost::disjoint_sets_with_storage<> &sets,
                   std::vector<PartName>               &names)
    {
      using Cell         = typename Triangulation<dim>::cell_iterator;
      const auto name_of = [&](const Cell &cell) -> PartName & {
        return names[sets.find_set(root_index(cell))];
      };
      for (int has_changed = 1; has_changed;)
        {
          has_changed = 0;
          GridTools::exchange_cell_data_to_ghosts<PartName, Triangulation<dim>>(
            tria,
            [&](const auto &cell) { return name_of(cell); },
            [&](const auto &cell, const PartName name) {
              has_changed |= name < name_of(cell);
              name_of(cell) = std::min(name_of(cell), name);
            });
          has_changed =
            Utilities::MPI::max(has_changed, internal::communicator_of(tria));
        }
    }



    template <int dim>
    struct PartExtent
    {
      BoundingBox<dim> box;

      /// The first coarse cell, and its center.
      PartName   first;
      Point<dim> center;

      template <typename Archive>
      void
      serialize(Archive &archive, const unsigned int)
      {
        archive &box &first &center;
      }
    };

    template <int dim>
    void
    add_extent(std::map<PartName, PartExtent<dim>> &extents,
               const PartName                       name,
               const PartExtent<dim>               &more)
    {
      PartExtent<dim> &extent = extents.try_emplace(name, more).first->second;
      extent.box.merge_with(more.box);
      if (more.first < extent.first)
        std::tie(extent.first, extent.center) =
          std::pair(more.first, more.center);
    }
  } // namespace



  template <int dim>
  MeshParts<dim>::MeshParts(const Triangulation<dim> &tria,
                            const Separates          &separates)
    : tria(tria)
    , numbers(tria.n_cells(0))
  {
    const auto                          roots = tria.cell_iterators_on_level(0);
    boost::disjoint_sets_with_storage<> sets(numbers.size());
    for (const auto &cell : roots)
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) ?
              cell->has_periodic_neighbor(f) :
              !(separates && has_boundary_id(cell->face(f)) &&
                separates(cell, f)))
          sets.union_set(cell->index(),
                         cell->neighbor_or_periodic_neighbor(f)->index());

    // A rank that lacks coarse cells speaks for those in which it owns a cell.
    const bool        is_split = internal::is_fully_distributed(tria);
    std::vector<bool> is_own(numbers.size(), !is_split);
    if (is_split)
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          is_own[root_index<Cell>(cell)] = true;

    std::vector<PartName> names(numbers.size(), nameless);
    const auto            name_of = [&](const Cell &root) -> PartName            &{
      return names[sets.find_set(root->index())];
    };
    const auto id_of = [&](const Cell &root) {
      return root->id().get_coarse_cell_id();
    };
    for (const auto &root : roots)
      if (is_own[root->index()])
        name_of(root) = std::min(name_of(root), id_of(root));
    if (is_split)
      agree_on_names(tria, sets, names);

    std::map<PartName, PartExtent<dim>> extents;
    for (const auto &root : roots)
      if (is_own[root->index()])
        add_extent(extents,
                   name_of(root),
                   {root->bounding_box(), id_of(root), root->center()});
    if (is_split)
      for (const auto &of_rank :
           Utilities::MPI::all_gather(internal::communicator_of(tria), extents))
        for (const auto &[name, extent] : of_rank)
          add_extent(extents, name, extent);

    std::map<PartName, unsigned int> number_of_name;
    for (const auto &[name, extent] : extents)
      {
        number_of_name[name] = boxes.size();
        boxes.push_back(extent.box);
        points.push_back(extent.center);
      }

    touches.resize(size());
    if (size() == 1)
      return;
    std::vector<unsigned int> last_user(tria.n_vertices(), size());
    for (const auto &root : roots)
      if (name_of(root) != nameless)
        {
          const unsigned int part = numbers[root->index()] =
            number_of_name[name_of(root)];
          for (const unsigned int v : root->vertex_indices())
            if (const unsigned int other =
                  std::exchange(last_user[root->vertex_index(v)], part);
                other != part && other != size())
              touches[part] = touches[other] = 1;
        }
    if (is_split)
      Utilities::MPI::max(touches, internal::communicator_of(tria), touches);
  }



  template <int dim>
  unsigned int
  MeshParts<dim>::number_of(Cell cell) const
  {
    return size() == 1 ? 0 : numbers[root_index(cell)];
  }



  template <int dim>
  std::vector<FullMatrix<double>>
  MeshParts<dim>::sum_restraints(const unsigned int n_motions,
                                 const Restraints  &restraints) const
  {
    const std::size_t   n = n_motions;
    std::vector<double> grams(size() * n * n);
    for (const auto &cell : tria.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->is_locally_owned() && has_boundary_id(cell->face(f)))
          {
            const unsigned int part    = number_of(cell);
            const auto &[lower, upper] = boxes[part].get_boundary_points();
            std::vector<Point<dim>> vertices;
            for (const unsigned int v : cell->face(f)->vertex_indices())
              vertices.emplace_back((cell->face(f)->vertex(v) - lower) /
                                    lower.distance(upper));
            for (const Restraint &row : restraints(cell, f, vertices))
              for (std::size_t k = 0; k < n * n; ++k)
                grams[part * n * n + k] += row[k / n] * row[k % n];
          }
    Utilities::MPI::sum(grams, internal::communicator_of(tria), grams);

    std::vector<FullMatrix<double>> sums;
    sums.reserve(size());
    for (unsigned int part = 0; part < size(); ++part)
      sums.emplace_back(n, n, &grams[part * n * n]);
    return sums;
  }



  template <int dim>
  std::optional<Point<dim>>
  MeshParts<dim>::find_loose(
    const unsigned int                                     n_motions,
    const Restraints                                      &restraints,
    const std::vector<std::pair<unsigned int, Restraint>> &more) const
  {
    auto sums = sum_restraints(n_motions, restraints);
    for (const auto &[part, row] : more)
      for (unsigned int k = 0; k < n_motions * n_motions; ++k)
        sums.at(part)(k / n_motions, k % n_motions) +=
          row[k / n_motions] * row[k % n_motions];
    for (unsigned int part = 0; part < size(); ++part)
      {
        LAPACKFullMatrix<double> gram(n_motions);
        gram = sums[part];
        gram.compute_svd();
        if (gram.singular_value(n_motions - 1) <=
            negligible_restraint * gram.singular_value(0))
          return point_in(part);
      }
    return {};
  }



  template class MeshParts<2>;
  template class MeshParts<3>;
} // namespace ncfe
