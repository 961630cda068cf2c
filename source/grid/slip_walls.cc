#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/slip_walls.h>

#include "known_boundary.h"

namespace ncfe
{
  namespace
  {
    /**
     * At a vertex of a face, that of the parabolas through its edges' middles.
     */
    template <int dim>
    Tensor<1, dim>
    normal_of_manifold(const typename Triangulation<dim>::cell_iterator &cell,
                       const unsigned int                                f,
                       const unsigned int                                v)
    {
      const auto                          face = cell->face(f);
      std::array<Tensor<1, dim>, dim - 1> tangents;
      unsigned int                        count       = 0;
      const auto                          add_tangent = [&](const auto &edge) {
        for (const unsigned int end : {0, 1})
          if (edge->vertex_index(end) == cell->vertex_index(v))
            {
              const Tensor<1, dim> chord =
                edge->vertex(1 - end) - cell->vertex(v);
              tangents[count++] =
                edge->manifold_id() == numbers::flat_manifold_id ?
                                           chord :
                                           4 * (edge->center(true) - cell->vertex(v)) - chord;
            }
      };

      Tensor<1, dim> normal, outward;
      if constexpr (dim == 2)
        {
          add_tangent(face);
          normal = cross_product_2d(tangents[0]);
        }
      else
        {
          for (const unsigned int l : face->line_indices())
            add_tangent(face->line(l));
          normal = cross_product_3d(tangents[0], tangents[1]);
        }
      std::copy_n(internal::shape_of<dim>(cell).vector_area(f).begin(),
                  dim,
                  &outward[0]);
      if (outward * (face->center() - cell->center()) < 0)
        outward *= -1;
      return normal / std::copysign(normal.norm(), normal * outward);
    }



    template <int dim, typename VertexNormals>
    Tensor<1, dim>
    interpolate_normals(const VertexNormals &normals,
                        const unsigned int   f,
                        const Point<dim>    &unit_point)
    {
      Tensor<1, dim> sum;
      for (unsigned int k = 0; k < normals.size(); ++k)
        sum += normals[k] *
               GeometryInfo<dim>::d_linear_shape_function(
                 unit_point, GeometryInfo<dim>::face_to_cell_vertices(f, k));
      return sum / sum.norm();
    }
  } // namespace



  template <int dim>
  SlipWalls<dim>::SlipWalls(const Triangulation<dim>           &tria,
                            const std::set<types::boundary_id> &ids)
    : ids(ids)
    , listener(
        tria.signals.any_change.connect([this]() { mesh_has_changed = true; }))
  {
    struct Corner
    {
      Normals            *of_face;
      unsigned int        k;
      double              weight;
      types::subdomain_id owner;
    };
    std::map<unsigned int, std::vector<Corner>> at_vertices;

    const MPI_Comm                     communicator = communicator_of(tria);
    const internal::KnownBoundary<dim> boundary(tria);
    throw_on_all_ranks(communicator, [&]() {
      for (const auto &cell : tria.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (const auto face = cell->face(f);
              boundary.has(cell, f) && ids.count(boundary_id_of(face)))
            {
              AssertThrow(face->at_boundary(),
                          ExcMessage("A slip wall has faces inside the domain. "
                                     "Give its two sides nodes of their own."));
              Normals &normals = faces[face->index()];
              for (unsigned int k = 0; k < normals.own.size(); ++k)
                {
                  const auto v = GeometryInfo<dim>::face_to_cell_vertices(f, k);
                  normals.own[k] = normal_of_manifold<dim>(cell, f, v);

                  // With these weights, chords give the normal of their circle.
                  at_vertices[cell->vertex_index(v)].push_back(
                    {&normals, k, 1 / face->diameter(), cell->subdomain_id()});
                }
            }
    });

    for (const auto &[vertex, corners] : at_vertices)
      {
        bool                is_kink = false;
        types::subdomain_id counter = corners[0].owner;
        for (const Corner &corner : corners)
          {
            const Tensor<1, dim> &own = corner.of_face->own[corner.k];
            Tensor<1, dim>        sum;
            for (const Corner &other : corners)
              if (const auto &beside = other.of_face->own[other.k];
                  meet_smoothly(own, beside))
                {
                  sum += other.weight * beside;
                  is_kink |=
                    (own - beside).norm() > numbers::PI / 180 &&
                    (own - corner.of_face->own[corner.k ^ 1]).norm() < 1e-6;
                }
            corner.of_face->smooth[corner.k] = sum / sum.norm();
            counter                          = std::min(counter, corner.owner);
          }
        kinks += is_kink && (internal::n_ranks(communicator) == 1 ||
                             counter == tria.locally_owned_subdomain());
      }
    kinks = Utilities::MPI::sum(kinks, communicator);
  }



  template <int dim>
  bool
  SlipWalls<dim>::has(const Cell &cell, const unsigned int face_no) const
  {
    return ids.count(boundary_id_of(cell->face(face_no)));
  }



  template <int dim>
  const typename SlipWalls<dim>::Normals &
  SlipWalls<dim>::normals_of(const Cell &cell, const unsigned int face_no) const
  {
    AssertThrow(!mesh_has_changed,
                ExcMessage(
                  "The mesh has changed since the SlipWalls were "
                  "made. Make new ones, and the terms that use them."));
    const auto entry = faces.find(cell->face_index(face_no));
    AssertThrow(entry != faces.end(),
                ExcMessage("This face is on no slip wall. Ask has() first."));
    return entry->second;
  }



  template <int dim>
  Tensor<1, dim>
  SlipWalls<dim>::normal(const Cell        &cell,
                         const unsigned int face_no,
                         const Point<dim>  &unit_point) const
  {
    return interpolate_normals(normals_of(cell, face_no).smooth,
                               face_no,
                               unit_point);
  }



  template <int dim>
  Tensor<1, dim>
  SlipWalls<dim>::own_normal(const Cell        &cell,
                             const unsigned int face_no,
                             const Point<dim>  &unit_point) const
  {
    return interpolate_normals(normals_of(cell, face_no).own,
                               face_no,
                               unit_point);
  }



  template <int dim>
  Tensor<2, dim>
  SlipWalls<dim>::curvature(const Cell &cell, const unsigned int face_no) const
  {
    const VertexNormals &normals = normals_of(cell, face_no).smooth;
    const auto           vertex  = [&](const unsigned int k) {
      return cell->vertex(GeometryInfo<dim>::face_to_cell_vertices(face_no, k));
    };

    // Row d has the changes along the face's direction d.
    Tensor<2, dim> of_place, of_normal;
    for (unsigned int d = 0; d + 1 < dim; ++d)
      for (unsigned int k = 0; k < normals.size(); ++k)
        if (const unsigned int next = k | (1 << d); next != k)
          {
            of_place[d] += vertex(next) - vertex(k);
            of_normal[d] += normals[next] - normals[k];
          }
    Tensor<1, dim> n;
    if constexpr (dim == 2)
      n = cross_product_2d(of_place[0]);
    else
      n = cross_product_3d(of_place[0], of_place[1]);
    n /= n.norm();
    of_place[dim - 1] = n;
    for (unsigned int d = 0; d + 1 < dim; ++d)
      of_normal[d] -= (of_normal[d] * n) * n;
    return transpose(invert(of_place) * of_normal);
  }



  template class SlipWalls<2>;
  template class SlipWalls<3>;
} // namespace ncfe
