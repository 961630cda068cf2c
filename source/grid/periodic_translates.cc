#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_translates.h>

#include "fully_distributed.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    using CellFaces = std::vector<
      std::pair<typename Triangulation<dim>::cell_iterator, unsigned int>>;

    template <int dim>
    CellFaces<dim>
    faces_with_ids(const Triangulation<dim>           &tria,
                   const std::set<types::boundary_id> &ids)
    {
      CellFaces<dim> faces;
      for (const auto &cell : tria.cell_iterators_on_level(0))
        for (const unsigned int f : cell->face_indices())
          if (ids.count(boundary_id_of(cell->face(f))))
            faces.emplace_back(cell, f);
      return faces;
    }



    template <int dim>
    Point<dim>
    mean_center(const CellFaces<dim> &faces)
    {
      Point<dim> mean;
      for (const auto &[cell, f] : faces)
        mean += cell->face(f)->center() / static_cast<double>(faces.size());
      return mean;
    }



    template <typename Face, int dim>
    std::optional<internal::PeriodicOrientation>
    orientation_of_translate(const Face           &face,
                             const Face           &other,
                             const Tensor<1, dim> &shift)
    {
      for (const auto orientation : internal::periodic_orientations<dim>())
        {
          double distance = 0;
          for (const unsigned int v : face->vertex_indices())
            distance +=
              other->vertex(internal::periodic_vertex<dim>(v, orientation))
                .distance(face->vertex(v) + shift);
          if (distance < 1e-6 * face->diameter())
            return orientation;
        }
      return {};
    }
  } // namespace



  template <int dim>
  std::vector<
    GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>>
  collect_periodic_translates(const Triangulation<dim>           &tria,
                              const std::set<types::boundary_id> &first_ids,
                              const std::set<types::boundary_id> &second_ids)
  {
    AssertThrow(!internal::is_fully_distributed(tria),
                ExcMessage(
                  "A rank of a fully distributed mesh does not see "
                  "both whole sides. Call this on the serial mesh, and "
                  "GridTools::collect_periodic_faces() on this one."));
    const CellFaces<dim> first  = faces_with_ids(tria, first_ids),
                         second = faces_with_ids(tria, second_ids);
    decltype(collect_periodic_translates(tria, {}, {})) pairs;
    AssertThrow(first.size() == second.size(),
                ExcMessage("one side has " + std::to_string(first.size()) +
                           " faces, the other " +
                           std::to_string(second.size()) +
                           ". Mesh both alike."));
    const Tensor<1, dim> shift =
      mean_center<dim>(second) - mean_center<dim>(first);
    for (const auto &[cell, f] : first)
      {
        const auto face   = cell->face(f);
        const auto before = pairs.size();
        for (const auto &[other_cell, other_f] : second)
          if (const auto orientation = orientation_of_translate(
                face, other_cell->face(other_f), shift))
            pairs.push_back({{cell, other_cell},
                             {f, other_f},
                             *orientation,
                             FullMatrix<double>()});
        AssertThrow(pairs.size() == before + 1,
                    ExcMessage("the face at " +
                               internal::describe(face->center()) +
                               " has no translate at " +
                               internal::describe(face->center() + shift) +
                               ". Mesh both sides alike."));
      }
    return pairs;
  }



#define NCFE_INSTANTIATE(dim)                                       \
  template std::vector<                                             \
    GridTools::PeriodicFacePair<Triangulation<dim>::cell_iterator>> \
  collect_periodic_translates(const Triangulation<dim> &,           \
                              const std::set<types::boundary_id> &, \
                              const std::set<types::boundary_id> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
