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
    if (size() == 1)
      return 0;
    while (cell->level() > 0)
      cell = cell->parent();
    return numbers[cell->index()];
  }



  template <int dim>
  Point<dim>
  MeshParts<dim>::point_in(const unsigned int part) const
  {
    const auto first = std::find(numbers.begin(), numbers.end(), part);
    return Cell(&tria, 0, first - numbers.begin())->center();
  }



  template <int dim>
  bool
  MeshParts<dim>::touches_another(const unsigned int part) const
  {
    std::vector<unsigned char> users(size() > 1 ? tria.n_vertices() : 0);
    for (const auto &cell : tria.cell_iterators_on_level(0))
      for (unsigned int v = 0; size() > 1 && v < cell->n_vertices(); ++v)
        users[cell->vertex_index(v)] |= numbers[cell->index()] == part ? 1 : 2;
    return std::count(users.begin(), users.end(), 3) > 0;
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
