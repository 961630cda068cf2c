#include <deal.II/lac/lapack_full_matrix.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_parts.h>

#include <boost/pending/disjoint_sets.hpp>

namespace ncfe
{
  template <int dim>
  MeshParts<dim>::MeshParts(const Triangulation<dim> &tria,
                            const Separates          &separates)
    : tria(tria)
    , numbers(tria.n_cells(0))
  {
    boost::disjoint_sets_with_storage<> sets(tria.n_cells(0));
    for (const auto &cell : tria.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) ?
              cell->has_periodic_neighbor(f) :
              !(separates && has_boundary_id(cell->face(f)) &&
                separates(cell, f)))
          sets.union_set(cell->index(),
                         cell->neighbor_or_periodic_neighbor(f)->index());

    std::map<std::size_t, unsigned int> of_set;
    for (const auto &cell : tria.cell_iterators_on_level(0))
      {
        const auto [entry, is_new] =
          of_set.emplace(sets.find_set(cell->index()), of_set.size());
        numbers[cell->index()] = entry->second;
        if (is_new)
          boxes.push_back(cell->bounding_box());
        boxes[entry->second].merge_with(cell->bounding_box());
      }
  }



  template <int dim>
  unsigned int
  MeshParts<dim>::number_of(Cell cell) const
  {
    while (cell->level() > 0)
      cell = cell->parent();
    return numbers[cell->index()];
  }



  template <int dim>
  std::optional<Point<dim>>
  MeshParts<dim>::find_loose(const unsigned int n_motions,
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

    for (const auto &cell : tria.cell_iterators_on_level(0))
      if (const auto first = numbers.begin() + cell->index();
          std::find(numbers.begin(), first, *first) == first)
        {
          LAPACKFullMatrix<double> gram(n);
          for (std::size_t k = 0; k < n * n; ++k)
            gram(k / n, k % n) = grams[*first * n * n + k];
          gram.compute_svd();
          if (gram.singular_value(n - 1) <= 1e-13 * gram.singular_value(0))
            return cell->center();
        }
    return {};
  }



  template class MeshParts<2>;
  template class MeshParts<3>;
} // namespace ncfe
