#include <deal.II/grid/grid_tools.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>

#include "mesh_file.h"

namespace ncfe::internal
{
  namespace
  {
    void
    require_dimension(const unsigned int found, const unsigned int wanted)
    {
      const std::string digit = std::to_string(found);
      require_of_file(found >= 2,
                      "It holds no cells. In Gmsh, give the domain a physical "
                      "group too, since only such groups are saved.");
      require_of_file(
        found == wanted,
        "It is a " + digit +
          "D mesh. Read it in that dimension: in the applications, "
          "set Dimension = " +
          digit + ".");
    }



    template <int dim>
    std::vector<Point<dim>>
    points_in_space(const MeshFile &file)
    {
      std::vector<Point<3>> used;
      for (const MeshFile::Element &element : file.elements)
        for (const unsigned int corner : element.corners)
          {
            require_of_file(corner < file.points.size(),
                            "A cell has a vertex that is not listed.");
            require_of_file(std::isfinite(file.points[corner].norm_square()),
                            "A vertex has a coordinate that is not finite.");
            if (element.dimension == dim)
              used.push_back(file.points[corner]);
          }

      const auto [lower, upper] = BoundingBox<3>(used).get_boundary_points();
      require_of_file(dim == 3 ||
                        upper[2] - lower[2] <= 1e-6 * lower.distance(upper),
                      "It does not lie in a plane z = const. Turn it into one; "
                      "curved surfaces are not served.");

      std::vector<Point<dim>> points(file.points.size());
      for (std::size_t k = 0; k < points.size(); ++k)
        for (unsigned int d = 0; d < dim; ++d)
          points[k][d] = file.points[k][d];
      return points;
    }



    template <int dim>
    CellData<dim>
    oriented_cell(const MeshFile::Element       &element,
                  const std::vector<Point<dim>> &points)
    {
      constexpr unsigned int n = 1 << dim;
      CellData<dim>          cell(element.corners.size());
      cell.material_id = element.id;
      cell.vertices.assign(element.corners.begin(), element.corners.end());

      if (cell.vertices.size() == n)
        {
          typename MultilinearCell<dim>::Vertices plain;
          for (unsigned int v = 0; v < n; ++v)
            {
              cell.vertices[v] = element.corners[v ^ ((v >> 1) & 1)];
              for (unsigned int d = 0; d < dim; ++d)
                plain[v][d] = points[cell.vertices[v]][d];
            }
          if (MultilinearCell<dim>(plain).jacobian({}).determinant() < 0)
            for (unsigned int v = 0; v < n; v += 4)
              std::swap(cell.vertices[v + 1], cell.vertices[v + 2]);
        }

      std::vector<Point<dim>> vertices;
      for (const unsigned int v : cell.vertices)
        vertices.push_back(points[v]);
      [[maybe_unused]] const CellGeometry<dim> checked{
        ArrayView<const Point<dim>>(vertices)};
      return cell;
    }



    using FaceKey = std::vector<unsigned int>;

    FaceKey
    key_of(FaceKey vertices)
    {
      std::sort(vertices.begin(), vertices.end());
      return vertices;
    }



    /**
     * Turning a cell over would hide that it is folded onto its neighbor. Two
     * cells must go around their face in opposite directions.
     */
    template <int dim>
    void
    require_no_folds(const std::vector<CellData<dim>> &cells,
                     const std::vector<Point<dim>>    &points)
    {
      std::set<std::pair<FaceKey, bool>> sides;
      for (const CellData<dim> &cell : cells)
        for (const unsigned int f : GeometryInfo<dim>::face_indices())
          {
            FaceKey ring(GeometryInfo<dim>::vertices_per_face);
            for (unsigned int v = 0; v < ring.size(); ++v)
              ring[v ^ (v >> 1)] =
                cell.vertices[GeometryInfo<dim>::face_to_cell_vertices(f, v)];
            const auto least =
              std::min_element(ring.begin(), ring.end()) - ring.begin();
            const bool ascends =
              dim == 2 ? least == 0 :
                         ring[(least + 1) % 4] < ring[(least + 3) % 4];
            const bool is_outward = dim == 2 ? f == 1 || f == 2 : f % 2 == 1;

            Point<dim> center;
            for (const unsigned int v : ring)
              center += points[v] / double(ring.size());
            if (!sides.emplace(key_of(ring), ascends == is_outward).second)
              require_of_file(false,
                              "Two cells overlap at the face around " +
                                describe(center) +
                                ": one is inverted, or listed twice. Move its "
                                "vertices or remesh.");
          }
    }
  } // namespace



  template <int dim>
  void
  create_triangulation(const MeshFile &file, Triangulation<dim> &tria)
  {
    unsigned int dimension = 0;
    for (const MeshFile::Element &element : file.elements)
      dimension = std::max(dimension, element.dimension);
    require_dimension(dimension, dim);

    const auto                      points = points_in_space<dim>(file);
    std::vector<CellData<dim>>      cells;
    std::map<FaceKey, unsigned int> face_ids;
    for (const MeshFile::Element &element : file.elements)
      if (element.dimension == dim)
        cells.push_back(oriented_cell(element, points));
      else if (element.dimension == dim - 1 && element.id != 0)
        if (const auto known =
              face_ids.emplace(key_of(element.corners), element.id)
                .first->second;
            known != element.id)
          require_of_file(false,
                          "The face at " +
                            describe(points[element.corners[0]]) +
                            " has the ids " + std::to_string(known) + " and " +
                            std::to_string(element.id) + ". Give it one.");
    require_no_folds(cells, points);

    std::vector<unsigned int> old_numbers;
    for (const CellData<dim> &cell : cells)
      old_numbers.insert(old_numbers.end(),
                         cell.vertices.begin(),
                         cell.vertices.end());
    old_numbers = key_of(old_numbers);
    old_numbers.erase(std::unique(old_numbers.begin(), old_numbers.end()),
                      old_numbers.end());

    auto        used = points;
    SubCellData none;
    GridTools::delete_unused_vertices(used, cells, none);
    GridTools::consistently_order_cells(cells);
    tria.create_triangulation(used, cells, none);

    for (const auto &face : tria.active_face_iterators())
      if (face->at_boundary())
        {
          FaceKey vertices;
          for (const unsigned int v : face->vertex_indices())
            vertices.push_back(old_numbers[face->vertex_index(v)]);
          if (const auto id = face_ids.find(key_of(vertices));
              id != face_ids.end())
            face->set_boundary_id(id->second);
        }
  }



  template void
  create_triangulation(const MeshFile &, Triangulation<2> &);
  template void
  create_triangulation(const MeshFile &, Triangulation<3> &);
} // namespace ncfe::internal
